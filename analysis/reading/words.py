"""What headers and cells mean, in seven languages and in vendors' codes.

Words are written as `tokens` gives them: lower case and without accents.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


MEANINGS = {
    "assessor": _words("""
        assessor assessors judge judges panelist panellist panelists consumer consumers subject
        participant respondent taster rater person sorter student cj nj subj
        juge sujet paneliste consommateur degustateur repondant evaluateur
        prufer pruefer pruferin proband tester verkoster konsument verbraucher teilnehmer
        juez panelista catador consumidor sujeto evaluador participante encuestado
        giudice assaggiatore consumatore soggetto valutatore partecipante panellista
        provador julgador avaliador juiz sujeito
        panellid beoordelaar proever consument deelnemer proefpersoon keurder
    """),
    "product": _words("""
        product products sample samples stimulus treatment prod np cp produit echantillon
        produkt probe muster producto muestra prodotto campione produto amostra monster staal
    """),
    "replicate": _words("""
        replicate replication repetition repeat rep reps repl session run round trial nr seance
        wiederholung sitzung durchgang wdh repeticion replica sesion ripetizione sessione seduta
        repeticao sessao herhaling sessie replicaat
    """),
    "order": _words("""
        order rank position sequence pos rang ordre reihenfolge orden posicion ordine posizione
        ordem posicao volgorde positie
    """),
    "attribute": _words("""
        attribute attributes attr att descriptor variable var term word item question q v col
        column attribut descripteur mot merkmal deskriptor atributo attributo descrittore
        descritor attribuut kenmerk
    """),
    "value": _words("""
        score value rating response answer intensity note valeur notation wert bewertung
        puntuacion valor punteggio valore voto nota pontuacao waarde cijfer beoordeling
    """),
    "group": _words("""
        group groups pile cluster category sort groupe tas gruppe grupo gruppo groep stapel
    """),
    "site": _words("""
        site location country city centre center lab panel market region pays lieu ville standort
        ort land stadt pais ciudad sede paese citta cidade local locatie stad
    """),
    "about": _words("""
        email mail address household size children income education occupation blind digit
        age gender sex time timestamp stamp date duration booth year day set block blinding test
        sexe genre heure jour horodateur alter geschlecht datum zeit zeitstempel tag edad sexo
        genero fecha hora dia eta sesso data ora giorno idade leeftijd geslacht tijd dag
    """),
    "total": _words("""
        total totals sum mean means average avg summary somme moyenne summe gesamt
        mittelwert durchschnitt suma media promedio totale somma soma totaal som gemiddelde
    """),
}
# These may stand beside a meaning without changing it, as in "Panelist_Code" or "ordre de service".
FILLERS = _words("""
    name names code codes id no n nr num number numero nummer nom nombre nome naam codigo codice
    label ref display de du des del della di do da van of the serving served presentation service
    tasting design grand standard presentacion presentazione apresentacao servicio servizio
""")
SUFFIXES = ("name", "nummer", "number", "code", "naam", "nr", "id")  # as in "Probennummer"
LIKING = _words("""
    liking hedonic acceptance acceptability preference pleasantness oal ol purchase appreciation
    hedonique gefallen akzeptanz beliebtheit gesamtgefallen gesamtakzeptanz gesamturteil agrado
    aceptacion aceptabilidad preferencia gradimento gradevolezza accettabilita preferenza aceitacao
    aceitabilidade waardering voorkeur acceptatie aangenaamheid
""")
COMMENT = _words("""
    comment comments remark remarks why commentaire commentaires remarque remarques kommentar
    bemerkung bemerkungen anmerkung comentario comentarios observaciones commento commenti
    observacoes opmerking opmerkingen commentaar
""")
SENSES = _words("""
    appearance colour color odour odor aroma smell nose taste flavour flavor mouthfeel texture
    aftertaste palate aspect odeur arome gout saveur geruch geschmack olor sabor odore sapore
    gusto geur smaak
""")
DESCRIPTORS = SENSES | _words("""
    sweet sweetness sour sourness bitter bitterness salty saltiness acid acidity umami astringent
    astringency fruity floral spicy woody nutty earthy crisp crispy crunchy juicy firm soft hard
    creamy thick sticky chewy dry fresh smooth fatty metallic intensity body
    sucre acide amer sale fruite croquant juteux suss sauer salzig fruchtig saftig dulce acido
    amargo salado afrutado dolce amaro salato fruttato doce salgado frutado zoet zuur zout fruitig
""")
# Under a table these are summaries; elsewhere they may be someone's name or initials.
STATISTICS = _words("n count min max minimum maximum median sd std dev stdev se sem cv variance")
HEDONIC = {
    **{
        f"like {how}": 9 - n
        for n, how in enumerate(("extremely", "very much", "moderately", "slightly"))
    },
    **{
        f"dislike {how}": 1 + n
        for n, how in enumerate(("extremely", "very much", "moderately", "slightly"))
    },
    "neither like nor dislike": 5,
}
ASSESSOR_INITIALS = _words("j c s a")  # P may be a panelist or a product
TICKED = _words(
    "1 x yes y true checked oui vrai ja wahr si verdadero vero sim verdadeiro waar ✓ ✔ √"
)
UNTICKED = _words("0 no n false unchecked non faux nein falsch falso nao nee onwaar")


def plain(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text)
    return "".join(c for c in letters if not unicodedata.combining(c)).casefold()


@lru_cache(maxsize=20_000)
def tokens(header: str) -> tuple[str, ...]:
    """ "ProductName_2" -> ("product", "name")."""
    return tuple(
        re.findall(
            r"[^\W\d_]+",
            plain(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\w) ?\(\w{1,3}\)", " ", header[:200])),
        )
    )


def meaning(header: str) -> str | None:
    """What a header names: a key of MEANINGS, "liking", "comment", or None."""
    words = tokens(header)
    if LIKING.intersection(words) or {"you", "like"} <= set(words):
        return "liking"
    if COMMENT.intersection(words):
        return "comment"
    telling = [word for word in words if word not in FILLERS] or words
    found = {_meaning(word) for word in telling if not (word == "q" and len(telling) > 1)}
    if None in found or not found:
        return None
    # In "Sample_Position" and "Sample_Set_Number" it is the other word that counts.
    ranked = (
        "order",
        "about",
        "replicate",
        "group",
        "site",
        "total",
        "assessor",
        "product",
        "value",
    )
    return next((role for role in ranked if role in found), "attribute")


def are_descriptors(labels: Iterable[str]) -> bool:
    """Whether these look like sensory attributes, and so not like people or products."""
    found = [bool(DESCRIPTORS.intersection(tokens(label))) for label in set(labels)]
    return sum(found) >= max(0.4 * len(found), 2)


def stem(labels: Iterable[str]) -> str | None:
    """What most of a numbered series shares, as "J" in J1, J2, J3; empty for bare numbers."""
    listed = list(labels)
    matches = [re.fullmatch(r"([^\W\d_]*(?: [^\W\d_]+)?)[ _.#-]*\d+", label) for label in listed]
    stems = Counter(match[1] for match in matches if match)
    series = sum(count for count in stems.values() if count > 1)
    return stems.most_common(1)[0][0] if series >= max(0.75 * len(listed), 2) else None


def series_meaning(labels: Sequence[str]) -> str | None:
    """What the members of a numbered series are, if their stem says so."""
    shared = stem(labels)
    if shared and plain(shared) in ASSESSOR_INITIALS:
        return "assessor"
    if shared and plain(shared) == "r":
        return "replicate"
    if shared and plain(shared) in SENSES:
        return "attribute"
    return meaning(shared) if shared else None


def tick(text: str) -> float:
    """1 for a tick, 0 for an explicit no, and NaN for anything else."""
    word = plain(text)
    return 1.0 if word in TICKED else 0.0 if word in UNTICKED else float("nan")


def folded(label: str) -> str:
    """What labels that differ only in case, accents or spaces have in common."""
    if label.isascii():
        return label.lower().replace(" ", "")
    return re.sub("[ \u0300-\u036f]", "", unicodedata.normalize("NFKD", label)).casefold()


def _meaning(word: str) -> str | None:
    bare = next((word.removesuffix(end) for end in SUFFIXES if word.endswith(end)), word)
    for candidate in (word, bare, bare.removesuffix("n"), bare.removesuffix("s")):
        for role, words in MEANINGS.items():
            if candidate in words and (candidate == word or len(candidate) > 2):
                return role
    return None
