"""What the words in names mean, in the languages that models usually come in.

Patterns are matched against folded text: lower case, no accents, and a space for each underscore or hyphen.
"""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from detailing.model.element import Material
from detailing.model.loads import Use
from detailing.thresholds import threshold

_ADJUNCT = re.compile(r"(?<=\w) (with|against|over|under|mit|gegen|uber|unter|avec|contre|con|met) [^|]*")
_RUNNING_NUMBER = re.compile(r":\s*\d{5,}\b")
"""Revit appends one to every name, so that no two would be alike."""


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l").replace("ø", "o").replace("æ", "a"))
    return re.sub(r"[_\-\s]+", " ", "".join(c for c in letters if not unicodedata.combining(c)))


class Words:
    def __init__(self, *patterns: str) -> None:
        self._pattern = re.compile("|".join(patterns))

    def __call__(self, text: str) -> bool:
        return _found(self._pattern, _RUNNING_NUMBER.sub("", text))


@lru_cache(maxsize=4096)
def _found(pattern: re.Pattern[str], text: str) -> bool:
    return pattern.search(folded(text)) is not None


@dataclass(frozen=True)
class Substance:
    material: Material
    weight_kN_m3: float
    is_finish: bool = False


CONCRETE = Substance("concrete", 25)
STEEL = Substance("steel", 78.5)
MASONRY = Substance("masonry", threshold("ifc_masonry_weight"))
TIMBER = Substance("timber", 5)
SCREED = Substance("other", threshold("screed_weight"), is_finish=True)
BUILD_UP = Substance("other", threshold("floor_build_up_weight"), is_finish=True)
LIGHT = Substance("other", threshold("light_element_weight"))
UNKNOWN = Substance("other", threshold("unknown_material_weight"))

INSULATION = Words(
    r"insulat|damm|isol(?!at(ed|[oa]\b)|ee?s?\b|ad[oa])|aisla(?!d[oa])|wolle|wool",
    r"\blaine\b|\b[ex]ps(\b|\d)|pol[iy]st[iy]r|styro|\bpu[r]?\b|\bpir\b|foam|保温|隔热|утепл|минват|izolac",
    r"welna|eriste|mineralull",
)

# The first that matches wins, so what is made of concrete but is no reinforced concrete comes before it.
_SUBSTANCES = (
    (Words(
        r"mauerwerk|masonry|maconnerie|mamposteri|alvenaria|muratura|metselwerk|blockwork|\bcmu\b|\bblocks?\b",
        r"\bblocs?\b|bloque|\bblocos?\b|\bblocc[oh]|betonblok|betonstein|parpaing|agglo|porenbeton|gasbeton|ytong",
        r"aerated|\baac\b|cellulaire|cellenbeton|gazobeton|砌块|砌体|加气|кладк|газобетон",
        r"murverk|murvark|\bleca\b|harkko|\bblo(cze)?k(i|ke|ken)?\b|betongblo[ck]k|pustak|komorkow|porobeton|zdivo",
        r"hohlblock|zementstein|betonsteen|cell?ular\b(?! ?beam)|cellulare|пенобетон|блок",
    ), MASONRY),
    (Words(
        r"screed|estrich|unterlagsboden|\bchape\b|dekvloer|massetto|recrecido|betonilha|wylewka|找平|стяжк",
        r"gefallebeton|uberzug|blinding|lean concrete|sauberkeit|magerbeton|proprete|limpieza|solado|\bmagr(o|one)\b",
        r"werkvloer|垫层|paving|pflaster",
        r"asphalt ?(beton|concrete)|(schaum|schuim|skum)beton|foam(ed)? concrete|de pente|chudy|pastop|подбетон",
    ), SCREED),
    (Words(
        r"concret|beton|hormig|calcestruzzo|\bbetao|formigo|\bstb\b|\bcls\b|\brcc?\b|zelbet|cemento armato|in ?situ",
        r"cast in place|precast|\bc ?\d\d ?/ ?\d\d|^[cm] ?[2-6][05]\b|\d000 ?psi|\bnpk\b|混凝土|砼|コンクリ",
        folded("콘크리트"), r"бетон|\bж/?б\b|^ha ?[2-5][05]\b|^[bc]\.a\.?$",
        r"\bbe tong|σκυροδεμα|בטון|خرسان|بتن|คอนกรีต",
    ), CONCRETE),
    (Words(r"\bair\b|\bluft|cavity|\bspouw|\baire\b|空气|\bvoid\b"), Substance("other", 0, is_finish=True)),
    (INSULATION, Substance("other", 1, is_finish=True)),
    (Words(
        r"gips|gyps|drywall|plasterboard|trockenbau|leichtbau|placo|platre|yeso|gesso|\bstud\b|石膏|гипс",
    ), Substance("other", 9, is_finish=True)),
    (Words(r"bodenaufbau|dachaufbau|finish|belag|revetement|acabado|afwerk|flooring|carpet|parque|parkett"), BUILD_UP),
    (Words(
        r"plaster|putz|mortar|mortel|mortier|morter|argamassa|enduit|render|stuc|zement|ciment(?!a)",
        r"(?<!for)(?<!pla)cement|砂浆|\btiles?\b|fliese",
        r"carrel|baldosa|ceramic tile|dachziegel|瓦|gravel|\bkies|\bsand\b|\bearth|\bsoil\b|\berde\b|substrat|terrazzo",
        r"bitum|asphalt|沥青|membran|abdicht|dachdeckung|roofing|etanche",
    ), Substance("other", 20, is_finish=True)),
    (Words(
        r"brick|ziegel|backstein|kalksand|kalkzand|\bks\b|brique|ladrillo|tijolo|matton|laterizi|baksteen|cegl|tegl",
        r"stone\b|stein\b|pierre|piedra|砖|кирпич|tiili|silikat|силикат",
    ), MASONRY),
    (Words(r"\bglass?\b|glazing|verglas|verre|vidri|vidro|vetro|玻璃|стекл"), Substance("other", 25, is_finish=True)),
    (Words(r"alumin|\balu\b|plastic|kunststoff|\bpvc\b|rubber|neopren|elastomer|zin[ck]|copper|kupfer|铝"), LIGHT),
    (Words(
        r"steel|stahl|acier|acero|\baco\b|acciaio|staal|\bstal\b|metal|\bs ?(235|275|355|460)|\ba(36|572|992)",
        r"\bq(235|345|355)|\b(ipe|he[abm]|up[nep]|[src]hs|u[bc]|pfc) ?\d|\bw\d+x\d|钢|сталь",
        r"sstal\b|^teras$|rakenneteras",
    ), STEEL),
    (Words(
        r"timber|wood|holz|\bbois\b|madera|madeira|legno|\bhout|glulam|\bclt\b|\bbsh\b|\bgl ?\d\d|drewn|木|дерев",
        r"^tr[ae]$|limtr[ae]|massivtr[ae]|\bpuu\b|liimapuu|древес",
    ), TIMBER),
)  # fmt: skip


@lru_cache(maxsize=4096)
def substance(name: str) -> Substance | None:
    return next((meaning for words, meaning in _SUBSTANCES if words(name)), None)


def subject_of(names: str) -> str:
    """Each name up to where it says what the element has or adjoins: a slab against earth is not of earth."""
    return _ADJUNCT.sub("", folded(_RUNNING_NUMBER.sub("", names)))


PLACEHOLDER = Words(
    r"^\W*(material|werkstoff)?[\W\d]*$|default|unnamed|undefined|unknown|generic|generi[cq]|by category|no material",
    r"^\W*(none|n/a|leer|standard|solid|vorgabe)\W*$|unbenannt|unbekannt|allgemein|nach kategorie|defaut|sans nom",
    r"defecto|sin nombre|padrao|sem nome|predefinit|senza nome|standaard|naamloos|domysln|默认|未命名|умолчан|既定",
)
"""What programs call the material of an element that was given none. One that is missing here is no concrete."""
GRADE = Words(r"^(b|bn|c|h|k|m|n|rck|fck?|fcu|grade) ?=? ?[1-6][05]0?\b|^\d\d ?(mpa|n/mm)")
"""Of concrete, but bricks and timber have the like."""
ACCESSORY = Words(
    r"formwork|shutter|schalung|coffrage|bekisting|encofrado|cassaforma|模板|embed|einbauteil|ingiet|instort|insert\b",
    r"anchor|anker|ancrage|anclaje|dowel|\bdorn\b|sleeve|hulse|\bpipe|\brohr|buis\b|spacer|abstandhalter|afstand",
    r"lifting|hijs|rebar|bewehrung|wapening|armature|armadura|recess|aussparung|uitsparing|inkeping|reservation",
    r"opening|\bvoid\b|^anga\b|dummy|clearance|预埋",
)
_BEAM = r"beam|girder|lintel|trager|balk|unterzug|riegel|poutre|longrine|\bviga|\btrave|ligger|belka|梁"
_WALL = r"wall|wand|\bmur|voile|pared|parete|墙"
_COLUMN = r"column|stutze|saule|poteau|pilar|pilastro|colun|kolom|柱|soyle|sojle|pelar|\bslup|колонн"
BEAM, WALL, COLUMN = Words(_BEAM), Words(_WALL), Words(_COLUMN)
MEMBER = Words(
    _BEAM,
    _WALL,
    _COLUMN,
    r"slab|floor|decke|dalle|plancher|losa|laje|solaio|vloer|楼板",
    r"(boden|sohl|dach|balkon)platte|sohle|radier|forjado|soletta|platea|bjelke|bjalk|dekke",
    r"vegg|\bvagg|palkki|laatta|seina|\bstrop|sciana|балк|перекрыт|стена",
)
FOOTING = Words(
    r"footing|foundation|\bpad\b|pile ?cap|fundament|\bfund\b|funder|\bpoer|semelle|fondation|zapata|sapata|cimiento",
    r"plinto|fondazion|fundacao|基础|承台|фундамент|cimentacion|antura",
)
RING_BEAM = Words(r"(ring|bond) ?beam|ring(balk|anker)|chainage|cordolo|zuncho|\bcinta\b|wieniec|\bvenec|圈梁|армопояс")
PILE = Words(r"\bpiles?\b(?! ?cap)|pfahl\b|\bpieux?\b|paal\b|pilote|estaca|\bpal[oi]\b|桩(?!承台)|сва[яи]")
PRECAST = Words(
    r"pre ?cast|pre ?fab|fertigteil|fertigbeton|vorfabri|pre ?moldad|prefabbric|hollow ?core|hohldiele|kanaalplaat",
    r"alveol|预制|сборн",
)
LIFTING = Words(r"lifting|\bhijs|transportanker|abhebe|levage|izado|grout (tube|duct)|injectiebuis|hullrohr|吊环")
"""Embeds that only a precast unit has."""
REMOVED = Words(
    r"demol|abbruch|abriss|abzubrechen|ruckbau|\bslo(op|pen)|rivning|temporar|temporaire|provisori|拆除|демонт"
)
EXISTING = Words(r"\bexist|bestand|bestehend|as built|esistent|bestaand|befintlig|eksister|istniej|现有|существ")
NOTHING = Words(r"^\W*(none|no|n/a|keine?|aucun\(?e?\)?|1|0)?\W*$")
PILE_CAP = Words(r"pile ?cap|pfahlkopf|sur pieux|encepado|paalkop|su pali|ростверк|桩承台")
_HOLLOW_CORE = r"hollow ?core|hohldiele|hohlplatte|kanaalplaat|alveol|hulldekk|haldack|ontelolaat|double ?tee"
HOLLOW_CORE = Words(_HOLLOW_CORE)
LATTICE_PLANK = Words(r"lattice|filigran|elementdecke|elementplatte|predal|breedplaat|prelosa|plattbarlag|叠合板")
VOIDED = Words(
    _HOLLOW_CORE,
    r"hohlkorper|voided|cobiax",
    r"bubble ?deck|waffle|ribbed|rippendecke|kassettendecke|hourdis|nervur|reticular|laterocement|пустотн|空心",
)
PRESTRESSED = Words(
    r"pre ?stress|(post|pre) ?tension|spannbeton|vorgespannt|precontraint|p(re|os)t?ensad|voorgespannen"
)
UNREINFORCED = Words(
    r"un ?reinforced|non ?reinforced|(plain|mass) concrete|concrete,? plain|unbewehrt|nicht bewehrt",
    r"unarmiert|stampfbeton",
    r"ohne bewehrung|(non|nao|no) arm(e|[ae][td][oa])|hormigon en masa|(concreto|betao) simple|ongewapend",
    r"\b[uo]armer|niezbrojon|素混凝土|неармир",
)
SANDWICH = Words(r"sandwich|thermowand|kerndamm|夹心")
LIGHTWEIGHT = Words(
    r"\blc ?\d\d|light ?weight|leichtbeton|l[ae]tt?beton|kevyt\w*beton|licht ?beton|beton le(ger|kki)|ligero",
    r"alleggerit|керамзитобетон|轻骨料",
)

# The heavier uses come first, for names that hold two.
_USES: tuple[tuple[Words, Use], ...] = (
    (Words(r"storage|warehouse|archi[vf]|library|\blager|bibliot|entrepot|stockage|almacen|magazz"), "E"),
    (Words(r"retail|\bshop|verkauf|\bladen|magasin|\bvente\b|tienda|negozio"), "D"),
    (Words(r"assembly|auditori|classroom|restaurant|canteen|kantine|versammlung|saal\b|\baula\b|\bgym"), "C"),
    (Words(r"office|buro|buero|bureau|oficina|ufficio|kantoor|escritorio"), "B"),
    (Words(r"parking|car park|garage|einstellhalle|aparcamiento"), "F"),
    (Words(r"residential|dwelling|apartment|wohn|habitation|logement|vivienda|abitazion"), "A"),
)


def use_of(name: str) -> Use | None:
    return next((use for words, use in _USES if words(name)), None)
