"""Takes headers apart, and knows what an amount counts.

A list of words is one text, in English, French, German, Dutch, Spanish, Portuguese and Italian. Each word is
a pattern in folded form, in which * stands for the rest of a compound word and _ for an optional space.
"""

import re
from decimal import Decimal
from functools import cache, lru_cache
from typing import NamedTuple

from ..notation import SECONDS_IN, fold

SERIAL = "id no n nr num number numero *nummer ref reference code codigo codice"
PICKUP = (
    "pick_ups? collections? collecte? returns? enlevements? ramasse ramassage reprises? retours? retouren? "
    "abholung abhol* ophalen ophaal* afhalen recogidas? recolhas? coletas? ritir[oi] devolucion devolucao"
)
COLLECTED = (
    f"{PICKUP} pickup* returned empties back$ ruck* zuruck leergut retour* reprendre enlever terug "
    "retorno recoger recolher res[oi] ritirare"
)
DELIVERY = (
    "delivery deliver drop drop_off livraison livrer lieferung liefer zustellung levering leveren entrega "
    "consegna"
)
QUANTITY = (
    "quantit(?:y|ies) qty demande? load units quantite qte *menge bedarf hoeveelheid aantal anzahl "
    "cantidad quantidade qtde? quantita unidades"
)
CANCELLED = "cancell?ed deleted voided storniert geannuleerd annulee? (?:cancelad|anulad|annullat)[oa]"
NOT_DUE = (
    f"{CANCELLED} cancel canc cxl void storno vervallen cancellat[oa] (?:on|credit)?_hold draft blocked "
    "rejected refunded postponed delivered inactive livree? bloquee? brouillon (?:aus)?geliefert zugestellt "
    "gesperrt entwurf (?:af)?geleverd bezorgd geblokkeerd concept entregue borrador rascunho bozza "
    "(?:entregad|bloquead|consegnat|bloccat|sospes)[oa]"
)
DESTINATION = (
    "delivery deliver del ship_to shipping destination dest drop* consignee consignatari* recipient empf* "
    "site to *liefer* *lever* bezorg* los(?:adres|plaats) livraison entrega envio destino consegna "
    "destinazione spedizione"
)
ORIGIN = (
    f"{PICKUP} pu origin* origen origem source sender shipper from depot warehouse abs absender* afzender* "
    "laad(?:adres|plaats) expediteur remitente remetente mittente"
)
ELSEWHERE = (
    f"{ORIGIN} bill* invoice* rechnung* fact factuu?r* fattur* e_mail mail ip web url type id head_office hq "
    "valid* verified po_(?:addr*|city|post*|region|country)"
)
OTHER_TIME = (  # what a sheet records about something other than the customer's hours
    "creat* enter* entry upd updat* modif* print* export* placed ordered booked_(?:at|on|date) received seen "
    "actual eta etd ata estimat* completed completion insert* purchas* submit* delivered depart* dispatch* "
    "driver shift route lunch break pause closed log* loading loaded pick* collect* packed stamp timestamp "
    "erstellt erfass* abfahrt geschlossen gesloten ferme cerrado chiuso invoice* paid payment called "
    "order_(?:date|time) fulfil* cancel*"
)
TYPE = "type kind role action activity operation direction movement *art *typ *soort tipo operac* operazione"
NEEDS = "requirements? require* req needs equipment capabilit* *anforderungen requisitos requisiti"
_ANY_AMOUNT = f"{PICKUP} {DELIVERY} {QUANTITY}"
_BESIDE_AMOUNT = (
    f"{_ANY_AMOUNT} of number num no nb nbr nombre count total totaal gesamt gross brut "
    "brutto bruto numero totale lordo"
)
_NO_AMOUNT = (
    "per each unit price cost value rate fee charge max* limit capaci* kapazit* type height width length "
    "*hohe *hoogte *preis *prijs *nummer *nr id code ref sscc prix precio preco prezzo no$ num$ number$ seq* "
    "*item(?!.+total)"
)
_LINKS = {"di", "da", "do", "del", "of", "the", "de", "du", "des", "d", "la", "le", "in", "en"}
_MOST_WORDS = 5  # in a usual name


class Measure(NamedTuple):
    """What an amount counts: nothing for a plain "Quantity". `size` is a unit in kilograms or litres."""

    kind: str
    size: Decimal | None = None


_KINDS = {
    "pallets": "*pallets? pallet* pals? *plts? palettes? *paletten *stellplatze palets pales paletes tarimas "
    "bancali pedane skids? spaces epal pa?ll lifts",
    "parcels": "parcels packages boxes cartons cases colis colli pakete kartons pakketten dozen bultos cajas "
    "paquetes caixas volumes pacotes scatole ctns pkgs",
    "cages": "cages rollcages rolls rollcontainers? rollis",
    "crates": "crates caisses kisten kratten",
    "pieces": "pieces pcs items stuck stueck stk stuks piezas pecas pezzi",
    "loading metres": "ldm loading_met(?:re|er)s lademeter laadmeters",
    "weight": "*weight wt *wgt mass poids *gewicht gew peso",
    "volume": "volume vol *volumen cube",
}
_UNITS = {
    word: Measure(kind, Decimal(size))
    for kind, size, listed in [
        ("weight", "1", "kg kgs kilo kilos kilogram kilograms kilogramm"),
        ("weight", "1000", "t tonne tonnes tonnen"),
        ("weight", "0.001", "g gr grs gram grams gramm grammes gramos gramas grammi"),
        ("weight", "0.45359237", "lb lbs pounds"),
        ("volume", "1000", "m3 cbm"),
        ("volume", "1", "l litre litres liter liters"),
    ]
    for word in listed.split()
}


class Heading(NamedTuple):
    """A header's key, and its `stem` without the `unit` that stands in brackets or as the last word."""

    key: str
    stem: str
    unit: str


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """Takes a header apart."""
    if bracket := re.search(r"[(\[](.*?)[)\]]", text[:100]):
        return Heading(key(text), key(text.replace(bracket[0], " ")), key(bracket[1]))
    *stem, last = words(text) or ("",)
    if stem and (last in SECONDS_IN or last in _UNITS):
        return Heading(key(text), "".join(stem), last)
    return Heading(key(text), key(text), "")


def key(text: str) -> str:
    """`Durée de visite` as `dureevisite`."""
    return "".join(words(text))


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """The folded words of a header, without links such as "of"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{3})", " ", text[:100])
    found = re.findall(r"[^\W_]+", fold(spaced))
    return tuple(word for at, word in enumerate(found) if word not in _LINKS or at in (0, len(found) - 1))


def has_word(text: str, listed: str) -> bool:
    """Whether one of the listed words stands in the text."""
    return bool(listed and _anywhere(listed).search(re.sub(r"(?<=[a-z])(?=\d)", " ", " ".join(words(text)))))


def is_made_of(text_key: str, *needed: str, beside: str = "") -> bool:
    """Whether a key has a word of each `needed` list, and otherwise only words of `beside`."""
    return bool(_throughout(needed, beside).fullmatch(text_key))


@cache
def _anywhere(listed: str) -> re.Pattern[str]:
    return re.compile(r"\b(?:{})\b".format("|".join(listed.split()).replace("*", r"\w*").replace("_", " ?")))


@cache
def _throughout(needed: tuple[str, ...], beside: str) -> re.Pattern[str]:
    *groups, rest = ("|".join(re.sub("[*_]", "", listed).split()) for listed in (*needed, beside))
    word = "|".join(filter(None, [*(f"({group})" for group in groups), rest]))
    all_seen = "".join(f"(?({number})|(?!))" for number in range(1, len(groups) + 1))
    return re.compile(f"(?:{word}){{1,{_MOST_WORDS if beside else len(groups)}}}{all_seen}")


@lru_cache(maxsize=4096)
def measure(word: str) -> Measure | None:
    """What a unit or a word such as "pallets" counts."""
    kinds = (Measure(kind) for kind, listed in _KINDS.items() if is_made_of(word, listed))
    return _UNITS.get(word) or next(kinds, None)


@lru_cache(maxsize=4096)
def amount_of(header: str, own_names: tuple[str, ...] = ()) -> tuple[Measure | None, bool]:
    """What a column counts, and whether its header is a usual name. `own_names` are keys of the capacity."""
    parts = heading(header)
    for name in (name for name in own_names if name and not measure(name)):
        if any(is_made_of(text, name, beside=_BESIDE_AMOUNT) for text in parts):
            return Measure(name), True
    if is_made_of(parts.stem + "no" * header.endswith("#"), f"{PICKUP} {DELIVERY} load", SERIAL):
        return None, False
    unit = _UNITS.get(parts.unit) or next((_UNITS[w] for w in words(header) if w in _UNITS and w[1:]), None)
    for kind, listed in (*_KINDS.items(), (unit and unit.kind, " ".join(_UNITS))):
        if kind and is_made_of(parts.stem, listed, beside=_BESIDE_AMOUNT):
            return unit if unit and unit.kind == kind else Measure(kind), True
    if parts.stem != "drop" and is_made_of(parts.stem, f"{_ANY_AMOUNT} ^amount$", beside=_BESIDE_AMOUNT):
        return measure(parts.unit) or Measure(""), True
    # In "Pallet weight (kg)", the unit says more than "weight", and that more than "pallet".
    kinds = [kind for kind, listed in reversed(_KINDS.items()) if has_word(header, listed)]
    kinds += [name for name in own_names if len(name) > 3 and name in parts.key]
    return None if has_word(header, _NO_AMOUNT) else unit or next(map(Measure, kinds), None), False
