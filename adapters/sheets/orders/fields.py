"""The table of fields: the words of each one's header, and the kind of cell that bears them out."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from operator import methodcaller
from typing import NamedTuple

from ..notation import SECONDS_IN, fold
from . import cells as cell
from . import vocabulary as word
from .column import Column, Match
from .table import is_uncomputed
from .vocabulary import ELSEWHERE, OTHER_TIME, SERIAL, has_word, heading, is_made_of, key, measure

Fit = Callable[[Column], bool]
_some, _most = partial(methodcaller, "some"), partial(methodcaller, "most")  # of a column's cells pass a test


class Kind(NamedTuple):
    """What a field's cells are. Under a usual name they need only `may_fit`, and slips are bad rows."""

    fits: Fit
    may_fit: Fit = _some(bool)
    units: tuple[str, ...] = ()  # what `FIELD:UNIT` may name
    parser: Callable[[str], object] | None = None  # if a cell simply becomes the job's key of that name


class Field(NamedTuple):
    """A header with a word of each list in `words`, which & separates, and none of `unless`."""

    name: str
    words: str
    kind: Kind
    beside: str = ""  # further words of a usual name
    unless: str = ""
    match: Match = Match.HOLDS  # the loosest way that counts
    paired: bool = False  # the words have a second meaning, so the field's other half must confirm them


def _whole(low: int, high: int, named: dict[str, int], examples: str) -> Callable[[str], int]:
    """A parser of whole numbers, and of the words for some of them."""

    def read(text: str) -> int:
        number = named.get(fold(text), cell.as_number(text))
        if number is None or number not in range(low, high + 1):
            raise ValueError(f'"{text}" is not {examples}a whole number from {low} to {high}.')
        return int(number)

    return read


def _are_types(column: Column) -> bool:
    """Whether the cells say pickup or delivery. Single letters count only if all are such letters."""
    spelt_out = column.some(lambda text: len(text) > 3 and cell.order_type(text) in ("pickup", "delivery"))
    return spelt_out or (column.every(cell.order_type) and column.some(re.compile("pu?|del|d|col").fullmatch))


def _are_ends(column: Column) -> bool:
    return column.most(cell.is_time) or (column.has_times and not column.some(cell.is_money))


def _just(fits: Fit) -> Kind:
    """Cells that must fit under any header."""
    return Kind(fits, fits)


_FIGURES = re.compile(r"^(?!.*[a-z]{4} [a-z]{4}).*\d").match  # with a digit, but no street or sentence
_FINE_PAIR = re.compile(r"(?:point)?\W*\d+[.,]\d{3,}\W+\d+[.,]\d{3,}\W*").fullmatch
_TIMED = _some(_FIGURES, cell.is_window, cell.is_time, cell.mentions_time, cell.is_date)
_CLOCK = (*SECONDS_IN, "hhmm")
_ANY, _TEXT = Kind(_some(bool)), Kind(_most(cell.is_words))
_POINTS = Kind(_most(cell.is_pair), units=("latlon", "lonlat"))
_DEGREES = Kind(_most(cell.is_degrees))
_ENDS = Kind(_are_ends, _TIMED, _CLOCK)
_HOURS = Kind(lambda column: _are_ends(column) or max(column.numbers, default=0) > 4, _TIMED, _CLOCK)
_WINDOWS = Kind(_most(cell.range_ends), _TIMED, (*_CLOCK, "deadline", "appointment"))
_LENGTHS = _some(cell.is_number, cell.is_stay, re.compile(":|^0?[3-7]h").search)
_STAYS = Kind(_most(cell.is_number, cell.is_stay), _LENGTHS, (*_CLOCK, "hhmmss", "mmss"))
_DAYS = Kind(_most(cell.is_day), _some(cell.is_day, re.compile(r"\d[-/.]\d|\d[- ][a-z]{3}").search))
_RANKED = cell.PRIORITIES.__contains__
_PRIORITY = _whole(0, 100, cell.PRIORITIES, "low, normal, high, urgent, or ")
_RANKS = Kind(lambda column: column.every(_RANKED), _some(_RANKED, cell.is_number), parser=_PRIORITY)
_BAYS = Kind(_most(cell.is_number), _some(cell.is_number), parser=_whole(0, 1000, {}, ""))
_STAGES = Kind(_most(cell.is_number), parser=_whole(-100, 100, {"first": -1, "last": 1}, "first, last, or "))
_PRICES = _just(_most(cell.is_number, cell.is_money))
_TYPES = Kind(lambda column: _are_types(column) and column.most(cell.order_type), _are_types)
_TICKS = _just(lambda column: column.every(cell.is_flag) and not column.numbers)  # 1 and 0 may be amounts
_TICKED = Kind(lambda column: column.most(cell.is_flag) and column.some(cell.YES.__contains__))
_UNITS = _just(_most(lambda text: measure(key(text))))

_DELIVERY = "delivery deliver* del *liefer* (?:af)?lever bezorg livraison entrega consegna"
_TO = f"{_DELIVERY} shipto shipping destination full customer client complete cliente"
_NOTES = (
    "notes? notas? comment* instruc* instr istruzioni remar* memo *bemerkung* *hinweis* notiz* *opmerking* "
    "observa* obs consignes?"
)
_POINT = "coordinates? coord* coords coordonnees *[ck]oordinat(?:en)?* coordenadas"
_LAT = "lat *latitud(?:e|ine)?* *breitengrad breedtegraad (?:gps|geo)_(?:breite|breedte)"
_LON = "lon lng *longitud(?:e|ine)* *lae?ngengrad lengtegraad (?:gps|geo)_(?:lae?nge|lengte)"
_CITY = (
    "city town ville commune localite ort (?:liefer|wohn|ziel)ort stadt *plaats woonplaats stad gemeente "
    "gemeinde suburb locality ciudad localidad poblacion pob municipio cidade localidade citta comune "
    "comuna localita"
)
_REGION = r"state (?<=\s)st$ prov provinc(?:e|ie|ia) county bundesland uf"
_FURTHER_LINE = "[2-4] *zusatz complement*"
_POSTCODE = "*postcode postal (?:postal|post|p|zip)_code *zip* code_postal c_p pc plz postleit* postleitzahl"
_NUMBER = "*(?:house|haus|huis|street)_(?:no|nr|number|nummer) (?:n|no|numero)_(?:rue|voie) n?_civico"
_STREET = "street* street_(?:name|address) rue voie *strasse str *straat straat_naam calle rua logradouro"
_ADDRESS = "*address* addr* *adr *adresse *adres *anschrift direccion dir domicilio endereco morada indirizzo"
_ANY_PLACE = f"{_ADDRESS} {_STREET} {_CITY} {_POSTCODE} {_LAT} {_POINT}"
_ORDER = "order job commande cde auftrags?* bestell(?:ung)? opdracht bestelling pedido orden encomenda ordine"
_STOP = "shipment consignment lieferschein sendungs? zending albaran spedizione"
_CUSTOMER = (
    "customer client store shop company consignee recipient magasin destinataire societe enseigne kunden? "
    "firma filiale empfa?e?nger klant winkel bedrijfs? ontvanger cliente tienda loja negozio destinatario "
    "empresa azienda"
)
_NAME = "name nom nom_prenom naam nombre nome"
_WINDOW = (
    "windows? tw *slot* opening_hours horaires? creneau plage fenetre *fenster* offnungszeiten *venster* "
    "tijdvak openingstijden horarios? orario ventana janela finestra franja fascia"
)
_TIME = (
    f"{_WINDOW} {_DELIVERY} time *tim hours opening arrival heures? appt appointment rdv ankunft aankomst "
    "arrivee *zeit* uhrzeit (?:an)?liefer(?:ung)? *tijds?* tijden (?:af)?levering horas? ora h?oraria"
)
_DELIVERY_TIME = "delivery_times? hours lieferzeit levertijd heures?_livraison"
_START = (
    r"starts? from frm begin opens? opn* opening earliest early ready (?<!not\s)after not?_before debut "
    "not?_earlier ouverture (?:au)?plus_tot von ab *beginn anfang frue?heste(?:ns)? van vanaf vroegste? mini "
    "minima inicio desde apertura abertura inicial inizio dalle"
)
_END = (
    r"ends? finish to until till closes? closing cls* latest late due deadline (?<!not\s)before by not_after "
    "not?_later cut_off fin fermeture (?:au)?plus_tard limite avant bis *ende *schluss spae?teste(?:ns)? tot "
    r"t\sm eind einde uiterlijk laatste? maxi maxima massima hasta cierre final fim ate "
    "fecho termino fine alle entro chiusura"
)
_VAGUE = "van tot due open ready late early by ab mini maxi final fine alle"  # also a van, a sum or a total
_SECOND = "2 2_(?:nde?|eme|e) second deuxieme zweites tweede pm afternoon"
_READY = "(?:goods)?_ready_at goods_ready releas* release(?:time|dat)? pre?te?_a bereit_ab gereed_om"
_LENGTH = "duration duree *dauer *duur duracion duracao durata"
_SPENT = f"{_LENGTH} time temps tps tm *zeit *tijd tiempo tempo"
_MINUTES = "min mins minutes minuten minut[oi]s? hours hrs secs? seconds allowance"
_VISIT = (
    "service svc stop visit unload(?:ing)? unl* offload* dwell handling visite arret dechargement sur_place "
    "entlade* ablade* stand stopp aufenthalts verweil (?:laad)?los lostijd bezoek servicio servico servizio "
    "descarga scarico parada paragem sosta atendimento visita"
)
_DELAY = "travel* driv* transit lead wait* delay fahr* reis* trajet viaje viagem viaggio age total"
_DATE = "date *datum fecha data"
_SKILLS = (
    "skills?* competences? fae?higkeiten qualifikationen vaardigheden vaardigheid vereisten habilidades "
    "competencias competenze"
)
_LATE = "late lateness verspatung retard vertraging retraso atraso ritardo"
_COST = "cost price rate charge penalty *kosten *preis prix cout *prijs coste costo precio custo preco prezzo"
_VEHICLE = "assign* vehicle truck van lorry fahrzeug lkw vehicul[eo] camion voertuig"
ONLY, MAYBE = Match.ONLY, Match.MAYBE


def _window_rows(name: str, second: str = "") -> Iterator[Field]:
    """A window in one cell, and its two ends."""
    also, first = (f"& {second}", "") if second else ("", "1 1st 1er 1e first")
    timed, unless = f"{_TIME} {first}", OTHER_TIME if second else f"{OTHER_TIME} {_SECOND}"
    yield Field(name, f"{_WINDOW} {also}", _WINDOWS, timed, unless)
    for end, words, weak in (f"{name}_end", _END, "a as max"), (f"{name}_start", _START, "de da das min"):
        yield Field(end, f"{words} & {_TIME} opens closes {also}", _HOURS, timed, unless)
        yield Field(end, f"{words} {also}", _ENDS, first, f"{unless} ^(?:{'|'.join(_VAGUE.split())})$")
        yield Field(end, f"{words} {weak} {also}", _ENDS, first, match=ONLY, paired=True)
    clock = _WINDOWS._replace(may_fit=_some(cell.range_ends, cell.is_time, cell.mentions_time))
    yield Field(name, f"{_DELIVERY_TIME} {also}", clock, "", unless)
    yield Field(name, f"{_TIME} when receiving open* requested {also}", _just(clock.fits), "", unless)


# A column goes to the first row that it matches, usual names before others. So does a field.
FIELDS = [
    Field("phone", "*phone* tel telef* mobile mobil cell handy gsm movil celular", _just(_most(_FIGURES))),
    Field("notes", _NOTES, _ANY, unless=SERIAL),
    Field("coordinates", _POINT, _POINTS, "gps geo", ELSEWHERE),
    Field("coordinates", "lat latitude & lon lng long longitude", _POINTS, unless=ELSEWHERE),
    Field("coordinates", "gps geo* wkt location position", _just(_POINTS.fits), unless=ELSEWHERE),
    Field("latitude", _LAT, _DEGREES, "gps geo", ELSEWHERE),
    Field("latitude", "y breite breedte", _just(_most(cell.is_precise)), unless=ELSEWHERE, paired=True),
    Field("longitude", _LON, _DEGREES, "gps geo", ELSEWHERE),
    Field("longitude", "x long longitud lae?nge lengte", _DEGREES, unless=ELSEWHERE, paired=True),
    Field("city", _CITY, _TEXT, _TO, ELSEWHERE),
    Field("postcode", f"{_POSTCODE} codigo_postal cep cap", Kind(_most(cell.is_postcode)), _TO, ELSEWHERE),
    Field("country", "country pays land pais paese nazione", _TEXT, f"{_TO} code", ELSEWHERE),
    Field("status", word.CANCELLED, _ANY, "is at on", match=ONLY),
    Field("status", "*status* statut etat situac*", _TEXT, unless="pay* financial invoice* bill* zahl* pag*"),
    Field("status", "state stage estado stato", _just(_some(cell.may_not_be_due))),
    Field("region", _REGION, _TEXT, unless=f"{ELSEWHERE} {_ORDER}"),
    Field("house_number", _NUMBER, Kind(_most(cell.is_house_number)), _TO, ELSEWHERE),
    Field("address2", f"{_ADDRESS} & {_FURTHER_LINE}", _TEXT, f"{_TO} line ligne", f"{ELSEWHERE} 1"),
    Field("street", _STREET, _TEXT, f"{_TO} and und house haus huis no nr number numero nummer", ELSEWHERE),
    Field("address", _ADDRESS, _TEXT, f"{_TO} line ligne zeile 1", f"{ELSEWHERE} {SERIAL} name"),
    Field("type", word.TYPE, _TYPES, f"{_ORDER} stop"),
    Field("type", word.COLLECTED, _TICKS, "", f"{SERIAL} ret*"),
    Field("unit", "units? uom *einheit *eenheid unite unidade? unita", _UNITS),
    Field("release_time", f"{_READY} listo_a_las pronto_(?:as|alle) ready_(?:for|to) freigabe*", _ENDS),
    Field("service", f"{_VISIT} call tip* site door drop & {_SPENT}", _STAYS, unless=_DELAY),
    Field("service", _LENGTH, _STAYS, unless=f"{_DELAY} {OTHER_TIME} setup"),
    Field("service", "service unloading servicio servico servizio descarga scarico", _STAYS, match=ONLY),
    Field("service", f"{_VISIT} call tip* site door drop & {_MINUTES}", _just(_STAYS.fits), unless=_DELAY),
    Field("type", "task service sens richtung d_p p_d", _just(_TYPES.fits)),
    Field("setup", "setup rue?stzeit opsteltijd", _STAYS, _SPENT, match=ONLY),
    Field("setup", f"preparation installation & {_SPENT}", _STAYS, match=ONLY),
    *_window_rows("window"),
    *_window_rows("window2", _SECOND),
    Field("date", f"{_DATE} day & {_DELIVERY}", _DAYS._replace(may_fit=_some(_FIGURES)), unless=OTHER_TIME),
    Field("date", f"{_DATE} liefertermin", _DAYS, match=ONLY),
    Field("skills", _SKILLS, _TEXT._replace(units=("offered",)), "required requises"),
    Field("skills", "requirements? anforderungen requisitos requisiti", _TEXT, match=ONLY),
    Field("priority", "prio* priorit(?:y|e|ae?t|eit|a) prioridade? urgency", _RANKS),
    Field("bays", "bays rampen quais laaddocks muelles baie", _BAYS, f"{_CUSTOMER} {SERIAL}", match=ONLY),
    Field("outsourcing_cost", f"outsourc(?:ing|e) & {_COST}", _PRICES, match=ONLY),
    Field("lateness_cost", f"lateness & {_COST}", _PRICES, "per hour", match=ONLY),
    Field("max_lateness", f"max maximum allowed & {_LATE}", _STAYS, match=ONLY),
    Field("stage", "trip & stage", _STAGES, match=ONLY),
    Field("id", _ORDER, _ANY._replace(units=("lines",)), SERIAL, match=ONLY),
    Field("id", "id ref reference referenz referentie bon_livraison", _ANY, match=ONLY),
    Field("id", f"{_STOP} {_DELIVERY} stop & {SERIAL}", _ANY, match=ONLY),
    Field("id", SERIAL, _ANY, _CUSTOMER, match=ONLY),
    Field("id", f"{_ORDER} {_STOP} so docket tracking & {SERIAL}", _ANY, unless="line purchase customer"),
    Field("name", _NAME, _ANY, f"{_CUSTOMER} shipto", "^nombre$", ONLY),
    Field("name", "nombre raison_sociale raz(?:on|ao)_social ragione_sociale", _just(_TEXT.fits), match=ONLY),
    Field("name", _CUSTOMER, _ANY, match=ONLY),
    Field("name", "description libelle bezeichnung omschrijving", _ANY, match=ONLY),
    Field("name", f"{_CUSTOMER} cust account site display to shipping & {_NAME}", _TEXT, unless=ELSEWHERE),
    Field("release_time", "pick_(?:complet*|done|end*) picked picking packed staged", _ENDS, match=MAYBE),
    Field("outsourcing_cost", f"outsourc* carrier courier haulier 3pl & {_COST}", _PRICES, match=MAYBE),
    Field("lateness_cost", f"{_LATE} & {_COST}", _PRICES, match=MAYBE),
    Field("max_lateness", f"{_LATE} toleran* grace", _STAYS, match=MAYBE),
    Field("bays", "bays doors docks", _BAYS, match=MAYBE),
    Field("stage", "stage", _STAGES, match=MAYBE),
    Field("service", f"{_VISIT} {_MINUTES} {_SPENT}", _STAYS, unless=f"{_DELAY} {SERIAL}", match=MAYBE),
    Field("priority", "prio* urgency", Kind(_most(cell.is_number)), match=MAYBE),  # 1 is often the highest
    Field("date", f"{_DATE} day", _DAYS, unless=OTHER_TIME, match=MAYBE),
    Field("vehicle", _VEHICLE, _ANY, match=MAYBE),
    Field("origin", f"{word.ORIGIN} & {_ANY_PLACE}", _ANY, match=MAYBE),
    Field("origin", word.ORIGIN, Kind(_most(cell.is_address, _FINE_PAIR)), match=MAYBE),
    Field("status", f"^(?:is_)?(?:{'|'.join(word.NOT_DUE.split())})$", _TICKED, match=MAYBE),
    Field("service", "", Kind(_most(cell.is_stay)), unless=_DELAY, match=MAYBE),
    Field("address", "", Kind(_most(cell.is_address)), unless=ELSEWHERE, match=MAYBE),
    Field("coordinates", "", Kind(_most(_FINE_PAIR)), unless=ELSEWHERE, match=MAYBE),
    Field("status", "", Kind(_some(cell.is_not_due)), match=MAYBE),
    Field("type", "", _TYPES, match=MAYBE),
]
KINDS = {field.name: field.kind for field in reversed(FIELDS) if field.name != "origin"}
KINDS["goods"] = _ANY._replace(parser=fold)  # the depot file's docks tell their column
DURATIONS, PRICES = ("service", "setup", "max_lateness"), ("outsourcing_cost", "lateness_cost")
JOINED = ("phone", "notes", "address2", "status", "unit")  # fields that use all their columns
WINDOWS = (("window", "window_start", "window_end"), ("window2", "window2_start", "window2_end"))
TIMES = (*WINDOWS[0], *WINDOWS[1])
POINT = ("coordinates", "latitude", "longitude")
ADDRESS = ("address", "address2", "street", "house_number", "postcode", "city", "region", "country")
PLACE = (*POINT, *ADDRESS)
AMOUNTS = ("delivery", "pickup")  # their headers depend on the vehicles' capacity


@lru_cache(maxsize=4096)
def headed(header: str, match: Match) -> list[Field]:
    """The rows of the table that a header matches in this way."""

    def matches(field: Field) -> bool:
        needed = filter(None, field.words.split("&"))
        if match == ONLY:
            lists = tuple(needed)
            return any(is_made_of(text, *lists, beside=field.beside) for text in {*heading(header)[:2]})
        return all(has_word(header, listed) for listed in needed)

    rows = (field for field in FIELDS if field.match >= match and (field.match == MAYBE) == (match == MAYBE))
    return [field for field in rows if matches(field) and not has_word(header, field.unless)]


def fitting(column: Column, *matches: Match) -> Field | None:
    """The first of those rows that the cells bear out. Failed formulas fit, so that they are reported."""
    for match in matches:
        blank = not column.values and (match == ONLY or any(map(is_uncomputed, column.texts)))
        for field in headed(column.header, match):
            if blank or (field.kind.may_fit if match == ONLY else field.kind.fits)(column):
                return field
    return None
