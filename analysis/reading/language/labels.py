"""Words by which labels give themselves away as attributes, people or products."""

from analysis.reading.language.headers import spaced

SENSES = spaced("""
    appearance colour color odour odor aroma smell nose taste flavour flavor mouthfeel texture
    aftertaste palate aspect odeur arome gout saveur geruch geschmack olor sabor odore sapore
    gusto geur smaak look finish apariencia aparencia aspecto apparence aussehen couleur cor farbe
    colore textura textur consistencia consistency konsistenz mundgefuhl warna rasa tekstur
    外观 色泽 香气 气味 滋味 口感 风味 质地 вкус запах цвет
""")
# No fruits or other foods: those name products as often as they name aromas.
DESCRIPTORS = SENSES | spaced("""
    sweet sweetness sour sourness bitter bitterness salty saltiness acid acidity umami astringent
    astringency fruity floral spicy woody nutty earthy crisp crispy crunchy juicy firm soft hard
    creamy thick sticky chewy dry fresh smooth fatty metallic intensity body
    salt tart tartness acidic smoky smokey minty grassy soapy herbal roasted toasted burnt malty
    hoppy buttery oily greasy watery milky yeasty musty rancid stale pungent savoury savory meaty
    fishy beany vegetal vegetative fermented cooked ripe grainy gritty sandy mealy powdery chalky
    fibrous tender tough moist crumbly melting rubbery springy dense glossy shiny gloss shine
    clarity hue foam fizz fizzy carbonation strength balance complexity persistence viscosity
    crunch bite hardness firmness crispness crispiness crunchiness juiciness tenderness chewiness
    creaminess thickness stickiness dryness freshness smoothness softness fruitiness spiciness
    moistness cohesiveness adhesiveness springiness brightness intense bland tannin tannic
    happy calm energetic nostalgic bored disgusted relaxed irritated satisfied joyful worried
    sucre acide amer sale fruite croquant juteux acidite amertume astringence fondant collant
    cremeux onctueux boise epice fermete croustillant intensite
    suss sauer salzig fruchtig saftig susse saure bitterkeit cremig knusprig wurzig festigkeit
    dulce acido amargo salado afrutado dulzor dulzura acidez amargor astringencia astringente
    dureza firmeza jugosidad jugoso crujiente crocante cremoso cremosidad cuerpo frutal tostado
    picante brillo intensidad dolce amaro salato fruttato dolcezza acidita
    doce salgado frutado docura maciez suculencia crocancia adstringencia corpo brilho azedo
    suave encorpado macio seco aguado gorduroso fresco blando duro espeso pegajoso ahumado rancio
    doux sec gras fume grille ferme mou epais aqueux floreale morbido croccante speziato piccante
    weich fest trocken wassrig rauchig herb smak zapach barwa konsystencja slodki kwasny gorzki
    renk koku tat lezzet doku gorunus sød sur 단맛 신맛 쓴맛 짠맛 외관 향 맛 조직감
    zoet zuur zout fruitig manis asam pahit
    甜 酸 苦 咸 涩 鲜味 硬度 脆 弹性 花香 果香 醇厚 回甘 甘味
""")
CONTROLS = spaced("""
    control ctrl ref reference referenz referencia standard current testigo temoin controle
    kontrolle padrao patron kontrol
""")
REFERENCES = CONTROLS | spaced("placebo commercial competitor prototype ck")
FIRST_NAMES = spaced("""
    aaron adam adrian ahmed aisha alan albert alberto alejandro alex alexander ali alice amanda
    amelia amy ana andre andrea andreas andres andrew andy angela ann anna anne anthony antonio
    barbara beatriz ben bernd beth bill bo bob brian bruno camila camille carl carla carlos carmen
    carol caroline catherine charles charlie charlotte chen chloe chris christian christine claire
    clara claudia cy dan dana daniel daniela dave david deb di diana diego dieter ed eduardo elena
    eli elisa elizabeth ella ellen emil emily emma eric erik erin eva eve fatima felipe felix
    fernanda fernando finn fiona francesco francisco francois frank fred gabriel gary george gina
    giovanni giulia grace greg greta gus hal hana hannah hans harry heike helen helena henry hugo
    ian ida ines ingrid iris isabel isabelle ivan jack jacob jacques james jan jane jason javier
    jean jeff jen jennifer jens jess jessica jill jim jo joan joao joe johan john jon jonas jorge
    jose joseph josh juan julia juliana julie julien karen karl kate katie katrin ken kevin kim
    klaus lars laura lauren lea lee lena leo liam linda lisa liz louis louise luca lucas lucia lucy
    luis luisa lukas luke manuel marc marco marcos margaret maria marie mario mark markus marta
    martin mary matt matthew max maya megan mei mia michael michel michelle miguel mike mohammed
    monica monika nadia nancy natalia nathalie nick nicolas nicole nina noah nora olga oliver
    olivia omar oscar pablo paolo pat patricia patrick paul paula paulo pedro pete peter petra phil
    philippe pierre priya rachel rafael raj raul rebecca ricardo richard rick rita rob robert
    roberto rosa ruth ryan sabine sally sam samuel sandra sara sarah scott sean sergio silvia simon
    sofia sophie stefan stephanie stephen steve sue susan sven tanja teresa thomas tim tina tom
    tony ursula uwe valentina vera victor victoria wei will william wolfgang yuki zoe
""")
