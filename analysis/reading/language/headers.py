"""Words of headers, as `words.tokens` gives them: in lower case and without accents.

Chinese and Japanese have no spaces, so theirs count wherever they stand in a header.
"""


def spaced(text: str) -> frozenset[str]:
    return frozenset(text.split())


MEANINGS = {
    "assessor": spaced("""
        assessor assessors judge judges panelist panellist panelists consumer consumers subject
        participant respondent taster rater person sorter student nickname cj nj subj evaluator
        reviewer cupper grader volunteer juror observer juge sujet paneliste consommateur
        degustateur repondant evaluateur prufer pruefer pruferin proband tester verkoster konsument
        verbraucher teilnehmer juez jueces panelista catador consumidor sujeto evaluador
        participante encuestado degustador giudice assaggiatore consumatore soggetto valutatore
        partecipante panellista provador julgador avaliador juiz sujeito respondente panellid
        beoordelaar proever consument deelnemer proefpersoon keurder deltager paneldeltager osoba
        panelis responden dommer bedomare oceniajacy hodnotitel respid ppn
        평가자 패널 ผู้ทดสอบ эксперт дегустатор респондент 品酒员 パネル パネリスト 评价员 评审员
        品评员 评价者 评委 评估员 感官员 消费者 受试者 被试 参与者 評価者 被験者
    """),
    "product": spaced("""
        product products sample samples stimulus treatment prod np cp produit echantillon produkt
        probe muster producto muestra prodotto campione produto amostra monster staal stimuli
        tratamiento tratamento traitement trattamento formulation formulacion formulacao prove
        sampel perlakuan produk probka vzorek urun ornek
        시료 제품 샘플 ตัวอย่าง образец продукт 样品 样本 产品 樣品 試料 製品
    """),
    "replicate": spaced("""
        replicate replication repetition repeat rep reps repl session run round trial nr ns seance
        wiederholung sitzung durchgang wdh repeticion replica sesion ripetizione sessione seduta
        repeticao sessao herhaling sessie replicaat ulangan tekrar sesja oturum powtorzenie
        반복 повторность 重复 轮次 反復
    """),
    "order": spaced("""
        order rank position sequence pos rang ordre reihenfolge orden posicion ordine posizione
        ordem posicao volgorde positie 顺序
    """),
    "attribute": spaced("""
        attribute attributes attr att descriptor variable term word question q v col column attribut
        descripteur mot merkmal deskriptor atributo attributo descrittore descritor attribuut
        kenmerk trait characteristic parameter parametro criterion criteria caracteristica sensation
        termo termino terme begriff wyroznik cecha atribut ozellik
        属性 指标 描述词
    """),
    "value": spaced("""
        score value rating response answer intensity note valeur notation wert bewertung
        puntuacion valor punteggio valore voto nota pontuacao waarde cijfer beoordeling
        points puntaje calificacion respuesta resposta reponse stars grade punkte skor nilai
        评分 得分 分数 分值
    """),
    "group": spaced("""
        group groups pile cluster category sort groupe tas gruppe grupo gruppo groep stapel 分组
    """),
    "site": spaced("""
        site location country city centre center lab panel market region pays lieu ville standort
        ort land stadt pais ciudad sede paese citta cidade local locatie stad village district
        localidad 城市 地区
    """),
    "about": spaced("""
        email mail address household size children income education occupation blind digit
        age gender sex time timestamp stamp date duration booth year day set block blinding test
        sexe genre heure jour horodateur alter geschlecht datum zeit zeitstempel tag edad sexo
        genero fecha hora dia eta sesso data ora giorno idade leeftijd geslacht tijd dag
        progress finished status smoker bmi nationality ethnicity cabina cabine kabine bloque
        bloco bloc escolaridade ocupacion 性别 年龄 日期 时间
    """),
    "total": spaced("""
        total totals sum mean means average avg summary somme moyenne summe gesamt
        median mediana mediane srednia ortalama rerata jumlah razem toplam 합계 среднее 평균
        mittelwert durchschnitt suma media promedio totale somma soma totaal som gemiddelde
        平均 均值 总分 合计
    """),
}
# These point to a role without settling it: "Coffee" may head the products, or an aroma's scores.
HINTS = {
    "assessor": spaced("""
        member members handle user expert farmer child kid guest voter drinker player author
        initials who cons conso ass assess pan panel pid ppt pp sub subs sid uid resp jud jug juz
        prov vp vpn respondents participants subjects name nombre nom nome naam vorname prenom socio
        block miembro membre mitglied agricultor alumno aluno eleve nino
        姓名
    """),
    "product": spaced("""
        trt trat treat tto tmt var variety varieties cultivar cv genotype geno clone line accession
        entry hybrid brand recipe formula form prototype batch lot item food stim samp smp spl
        condition odor odour odorant fragrance perfume scent solution blend cuvee bottle glass dish
        wine beer cider coffee tea whisky whiskey gin rum juice drink beverage soda water milk
        cheese yogurt yoghurt bread cake cookie biscuit chocolate snack ham meat sausage oil honey
        apple tomato potato rice sauce
        variedad variedade variete sorte genotipo clon marca marque marke receta recette rezeptur
        vino vin wein vinho cerveza cerveja biere bier cafe kaffee queso queijo fromage kase jus
        bebida pain ech muest amos varietas formulasi 品种 处理 酒样 茶样 配方 组别
    """),
    "factor": spaced("""
        condition information info temperature temp dose level concentration conc method type ageing
        aging days dias weeks months storage process context label packaging condicion dosis metodo
        tipo nivel almacenamiento
    """),
    "attribute": spaced("item var aspect measure quality dimension scale modality 项目"),
    "about": spaced("""
        id code codigo number no num ids rt latency seconds sec start end ip weight height
        frequency freq often old frecuencia frequencia consumption consumo years yrs anos vintage
        abv price cost edition version index latitude longitude altitude guess node
    """),
    "time": spaced("""
        time times t tps sec second seconds s start onset begin stop end offset elapsed tiempo tempo
        temps zeit segundo segundos seconde sekunde inicio debut fin fim 时间
    """),
    "correct": spaced("""
        correct incorrect correctly right hit success acierto aciertos acerto acertou acertos
        correcto correcta correto correta richtig korrekt juste bonne corretto benar 正确
    """),
    "protocol": spaced("""
        triangle triangular triangulaire triangolare dreieck dreieckstest tetrad tetrade duo trio
        afc odd different diferente discrimination triad 三点 三角
    """),
    "best": spaced("""
        best most winner win won preferred prefer prefers preference favourite favorite chosen
        choice pos positive mejor preferido preferida preferencia melhor meilleur prefere beste
        bevorzugt ganador 最喜欢 偏好
    """),
    "worst": spaced(
        "worst least loser lost neg negative peor pior pire schlechteste perdedor 最不"
    ),
    "similar": spaced("similarity similar sim together same similitud similarite ahnlichkeit 相似"),
    "apart": spaced("""
        dissimilarity distance difference dissim dist disimilitud distancia dissimilarite 距离
    """),
}
# These may stand beside a meaning without changing it, as in "Panelist_Code" or "ordre de service".
FILLERS = spaced("""
    name names code codes id no n nr num number numero nummer nom nombre nome naam codigo codice
    label ref display de du des del della di do da van of the serving served presentation service
    tasting design grand standard presentacion presentazione apresentacao servicio servizio kode
    identifier your 序号
""")
SUFFIXES = ("name", "nummer", "number", "code", "naam", "nr", "id")  # as in "Probennummer"
ASSESSOR_INITIALS = spaced("j c s a")  # P may be a panelist or a product
# Under a table these are summaries; elsewhere they may be someone's name or initials.
STATISTICS = spaced("""
    n st count min max minimum maximum median sd std dev stdev se sem cv variance desvio padrao
    spread range desviacion estandar ecart stabw standardabweichung
""")
SUMMARY_SHEETS = spaced("""
    pivot anova results resultados resultats resumen resumo stats statistics chart graph legend
    codebook key readme metadata medias moyennes auswertung 汇总 统计
""")

LIKING = spaced("""
    liking hedonic acceptance acceptability preference pleasantness oal ol appreciation likeness
    liked likability likeability palatability lam valence enjoyment hedonique gefallen akzeptanz
    beliebtheit gesamtgefallen gesamtakzeptanz gesamturteil agrado aceptacion aceptabilidad
    preferencia gradimento gradevolezza accettabilita preferenza aceitacao aceitabilidade akceptacja
    waardering voorkeur acceptatie aangenaamheid hedonica hedonico agrada gusta gustou gostou aimez
    acceptabilite gefallt hedonik kesukaan begeni
    ความชอบ 기호도 好まし ชอบรวม 喜好 喜欢 喜爱 接受度 嗜好
""")
OVERALL = spaced("""
    overall global globale general geral gesamt gesamtgefallen gesamteindruck gesamturteil
    gesamtakzeptanz complessivo keseluruhan oal ol oa 总体 整体 総合 รวม 전반
""")
RATING = spaced("""
    purchase buy buying intent intention familiarity familiar expectation expectations wtp pay
    hunger willingness price tier recommend nps satisfaction confidence certainty appropriateness
    compra compraria comprar intencion intencao achat acheter kauf kaufabsicht kaufbereitschaft
    kaufen acquisto familiaridad familiarite vertrautheit 购买 熟悉
""")
RANK = spaced("""
    rank ranks ranking ranked miejsce rang classement rango rangfolge ordenacao ordenamiento
    排序 排名
""")
ALSO_SENSED = spaced("age size")  # of a cheese or a pea, if not of the assessor
TICKING = spaced("cata check tick ticked select marque cochez selecione 多选")
IDEAL = spaced("ideal ideale ideaal 理想")
COMMENT = spaced("""
    comment comments remark remarks why commentaire commentaires remarque remarques kommentar
    bemerkung bemerkungen anmerkung comentario comentarios observaciones commento commenti
    observacoes opmerking opmerkingen commentaar 备注 评语
""")
PERSONAL = spaced("""
    email mail correo courriel ip ipaddress phone telephone telefono telefone tel mobile address
    surname lastname firstname apellido apellidos prenom vorname nachname sobrenome cognome
    username latitude longitude 姓名 邮箱 电话 手机
""")
NAME = spaced("name names nombre nom nome naam nama")

TICKED = spaced("""
    1 x yes y true checked oui vrai ja wahr si verdadero vero sim verdadeiro waar ✓ ✔ √ selected
    是 да ○ ◯ ● ☑ ☒ ✅
""")
UNTICKED = spaced("0 no n false unchecked non faux nein falsch falso nao nee onwaar 否 нет ☐")
RIGHT = spaced(
    "correct right hit acierto correcto correcta correto certo acertou richtig juste corretto "
    "giusto goed juist 正确 正解"
)
WRONG = spaced("""
    incorrect wrong miss error fallo incorrecto incorrecta incorreto errado errou erro falsch faux
    sbagliato errato fout onjuist 错误 不正解
""")
NOTES = spaced("notes notas describe description descripcion likes dislikes verbatim")
