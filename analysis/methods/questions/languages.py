"""The small words of each language in which comments are read, by what they do in a clause."""

import unicodedata
from enum import Enum, auto
from functools import cache


class Role(Enum):
    FILLER = auto()  # says nothing of a product
    BREAK = auto()  # and ends the reach of a negation too
    NOT = auto()
    TOO = auto()
    LITTLE = auto()  # "little taste" negates, but "a little sour" does not
    ARTICLE = auto()
    MUCH = auto()
    OR = auto()  # carries a negation on
    VERB = auto()  # a term, but "did not taste sweet" negates what follows it
    THINK = auto()  # "do not think it is sweet" negates across the break
    WISH = auto()  # after "could be", "more" is a lack and "less" an excess
    MORE = auto()
    LESS = auto()


# By the names that the Snowball stemmers have.
LANGUAGES: dict[str, dict[Role, str]] = {
    "english": {
        Role.FILLER: """the of to in on at by for from as is are was were be been being am has have
            had having do does did ca wo can will may might its their them my me your our his her
            very really quite so rather pretty fairly somewhat slightly bit kind sort almost even
            all any some enough most about than then too up out off into over get got gets overall
            sample samples product products one ones thing things way lot lots ve ll re still
            actually definitely especially particularly extremely super maybe perhaps each other
            others such own same what how who whom here again ever those that
            seem seems seemed appear appears appeared
            felt looked looking two three both few several first second last previous after before
            between make makes made go side well slight completely possibly compared take use
            """,
        Role.BREAK: """and but though although however yet while because since if when which it
            they this these there we you he she with also just only except nothing none na nil
            anything everything something like liked likes love loved dislike disliked enjoy
            enjoyed hate hated mind i
            """,
        Role.NOT: """not no never without hardly barely lack lacks lacked lacking missing neither
            nor isnt wasnt arent werent dont doesnt didnt cant cannot couldnt wouldnt wont non
            """,
        Role.TOO: "too overly excessively",
        Role.LITTLE: "little",
        Role.ARTICLE: "a an",
        Role.MUCH: "much many enough",
        Role.OR: "or",
        Role.THINK: "think thought say find found believe consider",
        Role.VERB: """taste tastes tasted tasting look looks feel feels smell smells smelled""",
        Role.WISH: "could should would wish wished need needs needed want wanted prefer preferred",
        Role.MORE: "more",
        Role.LESS: "less",
    },
    "french": {
        Role.FILLER: """le la les de du des au aux en dans sur sous par pour ne est sont etait
            etaient etre ete ai as ont avait avoir tres assez bien plutot vraiment si tout tous
            toute toutes son sa ses leur leurs mon ma mes me se lui eux cette cet ces comme tant
            aussi encore legerement petit peu produit produits echantillon chose fait meme tellement
            """,
        Role.BREAK: """et mais cependant pourtant car donc que qu qui quand avec sauf je il elle ils
            elles on nous ce cela ca rien ras aime aimer adore deteste apprecie plait
            """,
        Role.NOT: "pas ni non sans aucun aucune jamais guere manque manquent manquait manquant",
        Role.TOO: "trop excessivement",
        Role.LITTLE: "peu",
        Role.ARTICLE: "un une",
        Role.MUCH: "beaucoup assez",
        Role.OR: "ou",
        Role.THINK: "trouve pense crois",
        Role.VERB: "semble parait sent",
        Role.WISH: "pourrait devrait faudrait aimerais voudrais prefererais aurait",
        Role.MORE: "plus davantage",
        Role.LESS: "moins",
    },
    "spanish": {
        Role.FILLER: """el la los las lo de del al en por para es son era eran fue ser estar esta
            estan estaba estaban tiene tienen tenia tener hay ha han se su sus mi mis me le les muy
            bastante tan algo bien todo toda todos todas este esto estos estas ese esa eso como
            tambien ya aun nada suficiente suficientemente ligeramente realmente producto muestra
            """,
        Role.BREAK: """y e pero aunque sino porque que cuando con solo yo embargo gusta gusto gustan
            gustaron encanta encanto disgusta agrada
            """,
        Role.NOT: "no ni sin nunca tampoco ningun ninguna falta faltan faltaba falto carece apenas",
        Role.TOO: "demasiado demasiada demasiados demasiadas excesivamente exceso",
        Role.LITTLE: "poco poca pocos pocas poquito",
        Role.ARTICLE: "un una unos unas",
        Role.MUCH: "mucho mucha muchos muchas",
        Role.OR: "o u",
        Role.THINK: "creo pienso encuentro",
        Role.VERB: "sabe sabia parece parecia huele siente ve resulta",
        Role.WISH: "podria deberia necesita gustaria preferiria quisiera",
        Role.MORE: "mas",
        Role.LESS: "menos",
    },
    "german": {
        Role.FILLER: """der die das den dem des von vom im in an am auf aus bei fur nach zum zur ist
            sind war waren sein hat haben hatte wird mir mich sich sehr ganz recht ziemlich etwas
            bisschen so eher genug auch noch schon wirklich als wie gar uberhaupt besonders alles
            einen einem einer eines diese dieser dieses produkt probe mein meinen richtig
            """,
        Role.BREAK: """und aber jedoch doch sondern weil da dass obwohl wenn mit nur ich es er sie
            man nichts mag mochte gefallt gefallen gefiel finde fand
            """,
        Role.NOT: "nicht kein keine keinen keiner keinerlei ohne kaum nie weder fehlt fehlende",
        Role.TOO: "zu allzu ubermassig",
        Role.LITTLE: "wenig wenige",
        Role.ARTICLE: "ein eine",
        Role.MUCH: "viel viele genug",
        Role.OR: "oder",
        Role.VERB: "schmeckt schmeckte riecht wirkt sieht",
        Role.WISH: "konnte sollte musste durfte braucht brauchte ware",
        Role.MORE: "mehr",
        Role.LESS: "weniger",
    },
    "italian": {
        Role.FILLER: """il lo la gli le di del della dei delle dell al alla in nel nella da su per
            sono era essere ha hanno ho si mi ne ci molto abbastanza piuttosto cosi po tutto come
            anche questo questa suo sua prodotto campione leggermente davvero proprio
            """,
        Role.BREAK: "e ed ma pero perche che quando con solo io niente nulla piace piaciuto",
        Role.NOT: "non no senza mai nessun nessuna manca privo priva",
        Role.TOO: "troppo troppa troppi troppe eccessivamente",
        Role.LITTLE: "poco poca pochi poche",
        Role.ARTICLE: "un uno una",
        Role.MUCH: "molta molti molte tanto",
        Role.OR: "o oppure",
        Role.VERB: "sa sembra sente risulta",
        Role.WISH: "potrebbe dovrebbe vorrei preferirei",
        Role.MORE: "piu",
        Role.LESS: "meno",
    },
    "portuguese": {
        Role.FILLER: """os as de do da dos das em no na nos nas ao por para sao era foi ser esta
            estava tem tinha se me seu sua meu muito bem bastante tao meio todo toda este esse essa
            isso como tambem ja ainda nada suficiente levemente produto amostra
            """,
        Role.BREAK: "e mas porem porque pois que quando com so eu gostei gosto adorei achei",
        Role.NOT: "nao nem sem nunca nenhum nenhuma falta faltou",
        Role.TOO: "demasiado demasiadamente excessivamente excesso",
        Role.LITTLE: "pouco pouca poucos poucas",
        Role.ARTICLE: "um uma",
        Role.MUCH: "muita muitos muitas",
        Role.OR: "ou",
        Role.VERB: "parece sabe",
        Role.WISH: "poderia deveria podia precisa gostaria",
        Role.MORE: "mais",
        Role.LESS: "menos",
    },
}
NO = dict(zip(LANGUAGES, ("not", "pas", "no", "nicht", "non", "não"), strict=True))


@cache
def roles_in(language: str) -> dict[str, Role]:
    """By `folded` word. A word that is listed twice has the later role."""
    return {word: role for role, words in LANGUAGES[language].items() for word in words.split()}


def folded(word: str) -> str:
    """Without accents, which people often leave out."""
    letters = unicodedata.normalize("NFD", word.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
