"""The words of table headings in English, German, Danish and Chinese, each reduced to English."""

import re
import unicodedata
from functools import lru_cache

_SYNONYMS = {
    "position": "pos positions location loc distance dist abstand ort lage coordinate koordinate "
    "entfernung afstand placering 位置 距离 距 坐标",
    "span": "langs laengs spn spanwise spannweite spannweiten 展向 展长",
    "station": "stations sta stn 站位",
    "radius": "radial radiale 半径",
    "root": "wurzel flange flansch rod roden 叶根 根部",
    "tip": "spitze spids spidsen 叶尖",
    "centre": "center mitte zentrum 中心",
    "hub": "nabe naben nav navet 轮毂",
    "rotor": "风轮",
    "axis": "achse",
    "fraction": "fract frac relative rel normalized normalised norm nondimensional 相对 无量纲",
    "length": "lange laenge langen laengen længde laengde 长度",
    "mass": "bmass masse massen weight wt gewicht vægt vaegt 质量 重量",
    "density": "dens den dichte belag belegung distribution verteilung belags fordeling densitet "
    "密度",
    "linear": "lineal line distributed linien running strecken bezogene meter 线 分布 每米",
    "flap": "flapwise flp flatwise flapping schlag flapvis flapvist 面外 挥舞 拍打",
    "edge": "edgewise edg lag chordwise leadlag schwenk kant kantvis kantvist 面内 摆振 摆阵",
    "stiffness": "stiff stff ei rigidity steifigkeit steifigkeiten stiffnesses steife stivhed "
    "stivheder 刚度",
    "shear": "ga kga schub forskydning forskydnings 剪切",
    "torsion": "torsional gj tor torsions drill 抗扭 扭转",
    "bending": "flexural biege biegung bøjning bøjnings bojning bojnings boejnings bøje 弯曲 抗弯",
    "chord": "blattiefe sehne sehnen tiefe profiltiefe korde 弦长",
    "twist": "twst tw pretwist verwindung verwindungs verdrehung vridning vrid 扭角 扭转角",
    "prebend": "precurve vorbiegung forbøjning 预弯",
    "structural": "strukturel strukturell strc str struct struktur strukturelle 结构",
    "moment": "moments momente momenten 弯矩 力矩",
    "load": "loads last lasten 载荷",
    "amplitude": "amplitudes amp ampl amplituden ausschlag 幅值 振幅 幅度 半幅",
    "range": "ranges schwingbreite schwingbreiten vidde spændvidde spaendvidde delta δ "
    "schwingweite spanne doppelamplitude doppelamplituden 范围 变程 峰峰值 全幅",
    "mean": "average avg mittel mittelwert mittleres middel middelværdi middelvaerdi 均值 平均值 "
    "平均",
    "target": "ziel soll mal maal 目标",
    "test": "pruf pruef 试验 测试",
    "equivalent": "eq 等效",
    "kind": "type typ art 类型 种类 类别",
    "name": "label bezeichnung navn betegnelse 名称",
    "count": "counts anzahl antal haufigkeit haeufigkeit 频次 次数",
    "cycles": "cycle zyklen lastspiele lastwechsel lastspielzahl cykler cyklusser svingninger "
    "schwingspiele schwingspielzahl 循环",
    "total": "totals sum summe gesamt gesamte overall samlet totalt 总 合计 总计",
    "including": "incl inkl inklusive einschliesslich 含 包含 包括",
    "not": "不 未",
    "thickness": "dicke tykkelse 厚度",
    "cumulative": "cum acc akk kum akkumuleret accumulated kumuliert 累计",
    "clamp": "clamps saddle yoke klemme schelle lastschere lastrahmen 夹具",
    "slope": "steigung neigung hældning haeldning 斜率",
    "exponent": "eksponent 指数",
    "modulus": "modul emodul elastizitatsmodul elasticitetsmodul 模量 弹性模量",
    "plate": "plates platte platten plade plader blocks",
    "diameter": "dia durchmesser 直径",
    "previous": "prev preceding vorherigen vorigen vorheriger forrige 上一 前一",
    "spacing": "increment step between zwischen mellem 间距 间隔",
    "side": "seite 侧 单边 每边",
    "non": "nicht ikke 非",
    "extra": "additional added add addon zusatz zusatzlich zusatzliche nsm parasitic ekstra "
    "tillægs 附加 额外",
    "each": "piece einzel 单重 单块 单个 单件 每块 每个",
    "measured": "gemessen malt 实测",
    "axial": "ea extensional extension dehn zug 轴向 拉伸",
    "inertia": "iner tragheit tragheits traegheit inerti 惯量 转动惯量",
    "gravity": "cg cog schwerpunkt tyngdepunkt 重心 质心",
    "offset": "versatz 偏移",
    "value": "values wert werte værdi 数值 值",
    "factor": "factors faktor multiplier mult scale scaling skalierung 倍数 因子",
    "quantity": "块数 片数 plattenzahl qty stuck stueck stuckzahl stk pcs pieces menge 数量 个数 "
    "件数",
    "time": "zeit 时间",
    "direction": "richtung retning 方向 向",
    "angle": "winkel vinkel 角度",
    "alpha": "aoa alfa anstellwinkel 攻角 迎角",
    "lift": "cl auftrieb auftriebs 升力",
    "drag": "cd widerstand widerstands 阻力",
    "coefficient": "coeff coef beiwert 系数",
    "blade": "bl blatt rotorblatt vinge 叶片",
    "section": "sectional sec schnitt querschnitt snit tværsnit sektion 截面 剖面",
    "per": "pro je pr",
    "unit": "einheit einheits enhed 单位",
    "of": "the from along in at to von vom ab der zur fra til af 的 到 离",
    "wise": "weise",
}
# A range read as an amplitude doubles every load, so each way of saying one has to be known.
_PHRASES = (
    (r"(half|semi)[\W_]*range|range\s*/\s*2|halbe\W*schwingbreite", " amplitude "),
    (r"(zero|0)[\W_]*to[\W_]*peak", " amplitude "),
    (r"(double|twice( the)?|doppelte|(?<!\d)2\s*[x×*])[\W_]*amplitude[ns]?", " range "),
    (r"peak[\W_]*(to)?[\W_]*(peak|valley|trough)|spitze\W*(zu)?\W*spitze", " range "),
    (r"(?<![a-z])pk?[\W_]?(to|2|t)?[\W_]?pk?(?![a-z])", " range "),
    (r"(双|两|2)倍?(振幅|幅值|幅度|幅)|全振幅|峰\W?(峰|谷)值?", " range "),
    # Either could be meant by these. With both words in the heading, the user is asked.
    (r"(full|total|变化|波动)(?=[\W_]*amplitude|幅)", " range "),
    (r"top\W*til\W*top|crete\W*a\W*crete", " range "),
    (r"out[\W_]*of[\W_]*plane", " flap "),
    (r"(?<![a-z])in[\W_]?plane", " edge "),
    (r"(?<![a-z])(no|nr|number)\W*of\W*(?=plates|pieces|blocks|masses|weights)", " count "),
    (r"weak[\W_]*axis|schwache\W*achse|svag\w*\W*akse", " flap "),
    (r"strong[\W_]*axis|starke\W*achse|stærk\w*\W*akse", " edge "),
    (r"lead\Wlag", "lag"),
    (r"pre\W(?=bend|twist|curve)", "pre"),
)
_WORDS = {form: word for word, forms in _SYNONYMS.items() for form in (word, *forms.split())}
_LONGEST = max(map(len, _WORDS))
_HAN = re.compile("[一-鿿]")
CHINESE_WORDS = tuple(filter(_HAN.match, _WORDS))
_KNOWN = "|".join(sorted(CHINESE_WORDS, key=len, reverse=True))
_CHINESE = re.compile(f"{_KNOWN}|(?:(?!{_KNOWN}).)+")
"""Chinese has no spaces, so a known word is found even among unknown ones."""

# Words that narrow nothing down: "target bending moment amplitude" is just "amplitude".
STOP_WORDS = frozenset(
    {"blade", "section", "bending", "moment", "load", "target", "test", "equivalent"}
    | {"of", "wise", "direction", "coefficient", "unit"}
)


@lru_cache(maxsize=4096)
def words_of(heading: str) -> frozenset[str]:
    """`Schlagsteifigkeit`, `挥舞刚度`, `EI_flap` and `FlpStff` all give {flap, stiffness}."""
    plain = unicodedata.normalize("NFKD", heading[:200]).casefold()
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    for pattern, meaning in _PHRASES:
        plain = re.sub(pattern, meaning, plain)
    words: list[str] = []
    for token in re.findall(r"[a-zæø]+|\d+|[^\W\da-zæø_]+", plain):
        parts = _CHINESE.findall(token) if _HAN.match(token) else ()
        words += _compound(token) or [_WORDS.get(part, part) for part in parts] or (token,)
    return frozenset(words)


@lru_cache(maxsize=4096)
def _compound(token: str) -> tuple[str, ...]:
    """The known words that spell the whole of `token`, if there are any."""
    if token in _WORDS:
        return (_WORDS[token],)
    for size in range(min(len(token) - 1, _LONGEST), 0, -1):
        if token[:size] in _WORDS and (rest := _compound(token[size:])):
            return (_WORDS[token[:size]], *rest)
    return ()
