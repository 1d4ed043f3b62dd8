"""Short seeded files in each code page. `python tests/support/code_pages.py` prints how they are read."""
# ruff: noqa: RUF001, E501

import random
from collections import Counter
from unittest import mock

from fem.errors import InputError
from fem.files.text import guess

_JAPANESE = (
    "粘土 砂質土 埋土 沖積層 関東ローム シルト 一次掘削 二段切梁 床付け 盛替え 鋼矢板 親杭 地盤改良 東側 A層 N値 ①掘削 "
    "横浜 渋谷駅 共同溝 立坑 泥岩 腐植土 凝灰岩 隣接家屋 重機 覆工 傾斜計 ケース1 まさ土 しらす 玉石 躯体 釜場 民地 φ=30°"
)
NAMES = {
    "cp932": _JAPANESE + " ｼﾙﾄ ｱﾝｶｰ ﾛｰﾑ ｹｰｽ2 ｺﾝｸﾘｰﾄ",
    "euc_jp": _JAPANESE.replace("①", "第1"),
    "cp1252": "Löß Auffüllung Geschiebemergel-grün Böschung Größe Stütze Tonstein_ü Straße Argile_altérée Bâtiment "
    "Côté Étape Grès Île Butée Poussée Excavación Señal Hormigón Área Escavação São_João Ø600 kN/m³ 30° Morän Fyllnadsjärn "
    "Blåler Spuntvæg Città Perù l’eau 1–2 Nº3 Maçonnerie",
    "gbk": "粘土 粉质黏土 杂填土 淤泥 中砂 圆砾 强风化岩 第一道支撑 开挖至坑底 地下连续墙 锚索 冠梁 降水 工况1 东侧 上海 "
    "地铁车站 邻近房屋 花岗岩 残积土 测斜管 换撑 堆载 深圳湾 隧道 管廊 止水帷幕 旋喷桩 黄土 膨胀土 方案A 塔吊",
    "cp950": "黏土 粉土質砂 回填層 卵礫石 第一階開挖 連續壁 支撐 地錨 扶壁 地盤改良 東側 台北 捷運車站 鄰房 松山層 景美層 "
    "傾度管 中間柱 大底 抽水 高雄港 隧道 覆工板 方案A 預壘樁 紅土",
    "cp949": "점토 모래 매립층 퇴적층 풍화토 풍화암 연암 자갈 실트 1단굴착 버팀보 흙막이벽 어스앵커 띠장 최종굴착 지하수위 "
    "동측 서울 지하철역 인접건물 화강암 경사계 해체 상재하중 부산항 터널 엄지말뚝 복공판 검토A 크레인 뒤채움",
    "cp1251": "Глина Суглинок Супесь песок Насыпной_грунт торф Известняк ИГЭ-1 Этап Распорка Анкер Шпунт Стена котлован "
    "откопка Москва Здание нагрузка Ярус вода Щебень Пісок Ґрунт мергель кран СВАЯ дно Ил",
    "cp1250": "Ił Piasek_średni Żwir Glina_pylasta_zwięzła Ściana Rozpórka Obciążenie Głębokość Łódź Jíl Písek Štěrk Navážka "
    "Hlína_měkká Výkop Rozpěra Břidlice Zatížení Feltöltés Kőzet Iszapos_réteg Argilă Pietriş Šljunak",
}


def short_files(encoding, count=100, seed=1):
    """Model files and tables with one to four names that are not ASCII."""
    chance = random.Random(f"{encoding} {seed}")
    names = [name.replace("_", " ") for name in NAMES[encoding].split()]
    for _ in range(count):
        chosen = chance.sample(names, chance.randint(1, 4))
        if chance.random() < 0.5:
            yield "format = 1\n" + "".join(f'[[layers]]\nname = "{name}"\ntop = 0\n' for name in chosen)
        else:
            yield "stage,depth\n" + "".join(f"{name},2.5\n" for name in chosen)


def outcomes(encoding, own=None, count=100, seed=1):
    """How many files are `right`, `right, warned`, `wrong, warned`, `refused` or `wrong`."""
    found = Counter()
    with mock.patch("fem.files.code_pages.own_code_page", return_value=own):
        for text in short_files(encoding, count, seed):
            try:
                read, doubt = guess(text.encode(encoding))
                found[("right" if read == text else "wrong") + (", warned" if doubt else "")] += 1
            except InputError:
                found["refused"] += 1
    return found


if __name__ == "__main__":
    for page in NAMES:
        for machine in (None, page, "cp1252", "cp932"):
            print(f"{page:7} on {machine or 'any':7}", dict(sorted(outcomes(page, machine, 500).items())))
