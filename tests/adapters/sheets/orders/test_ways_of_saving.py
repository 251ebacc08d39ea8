"""However a sheet was saved, it gives the jobs of the clean file."""

import codecs
import csv
import datetime
import gzip

import pytest

from tests.sheets import as_text, as_workbook, depot_file

DEPOT = depot_file('capacity = {pallets = 26, kg = 12000}\nskills = ["chilled", "tail lift"]')
HEADER = "Order ID,Name,Lat,Lon,Pallets,Weight (kg),Service (min),Window start,Window end,Skills,Priority"
ROWS = [
    HEADER.split(","),
    ["007", "Café Bâgé", "46.336034", "4.991144", "8", "1200.5", "10", "07:30", "09:00", "chilled", "5"],
    ["A-2", 'Müller, "Nord"; Tor 2', "45.959", "5.365", "2.5", "950", "90", "06:00", "13:15", "", ""],
    ["=A3", "Épicerie", "46.2", "5.6", "3", "2250", "15", "12:00", "18:00", "chilled, tail lift", "0"],
]
CLEAN = as_text(ROWS)
DECIMALS, SERVICE, TIMES = (2, 3, 4, 5), (6,), (7, 8)


def changed(columns, change, header=None):
    body = [
        [change(cell) if place in columns else cell for place, cell in enumerate(row)] for row in ROWS[1:]
    ]
    return [header or ROWS[0], *body]


def headed(header):
    return as_text([header.split(","), *ROWS[1:]])


def clock(text):
    return datetime.time.fromisoformat(text)


def times(form):
    return as_text(changed(TIMES, lambda cell: clock(cell).strftime(form).removeprefix("0")))


def day_part(text):
    return (clock(text).hour * 60 + clock(text).minute) / 1440


def service(header, change, write=as_text):
    return write(changed(SERVICE, lambda cell: change(int(cell)), [*ROWS[0][:6], header, *ROWS[0][7:]]))


def in_one_cell(form):
    body = [[*row[:7], form.format(*row[7:9]), *row[9:]] for row in ROWS[1:]]
    return as_text([[*ROWS[0][:7], "Time window", *ROWS[0][9:]], *body])


WAYS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": as_text(ROWS, "\t").encode("utf-16"),
    "UTF-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "Windows code page": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "semicolons": as_text(ROWS, ";"),
    "tabs": as_text(ROWS, "\t"),
    "sep= line": "sep=;\r\n" + as_text(ROWS, ";"),
    "Unix line ends": as_text(ROWS, lineterminator="\n"),
    "old Mac line ends": as_text(ROWS, lineterminator="\r"),
    "all quoted": as_text(ROWS, quoting=csv.QUOTE_ALL),
    "decimal comma": as_text(changed(DECIMALS, lambda cell: cell.replace(".", ",")), ";"),
    "decimal comma in one column": as_text(changed((5,), lambda cell: cell.replace(".", ","))),
    "thousands commas": as_text(changed((5,), lambda cell: f"{float(cell):,g}")),
    "thousands points": as_text(changed((5,), lambda c: f"{float(c):,g}".translate({44: ".", 46: ","})), ";"),
    "thousands spaces": as_text(changed((5,), lambda cell: f"{float(cell):,g}".replace(",", "\u202f"))),
    "exponents": as_text(changed(DECIMALS, lambda cell: f"{float(cell):.7E}")),
    "units in cells": as_text(changed((5,), lambda cell: f"{cell} kg")),
    "title rows": "Orders, Monday; north\n\nDate:,21/12/2026\n" + CLEAN,
    "empty rows": CLEAN.replace("\r\n", "\r\n,,,\r\n\r\n"),
    "short rows": CLEAN.replace(",,\r\n", "\r\n"),
    "long rows": CLEAN.replace("chilled,5", "chilled,5,,,"),
    "empty first column": as_text([["", *row] for row in ROWS]),
    "stray spaces": as_text([[f"  {cell}\xa0\u200b" for cell in row] for row in ROWS]),
    "line breaks in cells": as_text([[cell.replace(" ", "\n") for cell in row] for row in ROWS]),
    "total and repeated header": as_text([*ROWS[:2], ROWS[0], *ROWS[2:], ["Total", "", "", "", "13.5"]]),
    "ids kept as text": as_text(changed((0,), lambda cell: f'="{cell}"')),
    "columns reversed": as_text([row[::-1] for row in ROWS]),
    "upper case": headed(HEADER.upper()),
    "snake case": headed("id,customer,lat,lng,pallets,weight_kg,service_min,tw_start,tw_end,skills,prio"),
    "camel case": headed(
        "orderId,customerName,lat,lon,numPallets,weightKg,serviceTime,readyTime,dueTime,skills,priority"
    ),
    "French": headed(
        "N° de commande,Client,Latitude,Longitude,Nombre de palettes,Poids [kg],Temps de déchargement (mn),"
        "Heure de début,Heure de fin,Compétences,Priorité"
    ),
    "German": headed(
        "Auftrags-Nr.,Kunde,Breitengrad,Längengrad,Anzahl Paletten,Gewicht in kg,Entladezeit (Min.),"
        "Zeitfenster von,Zeitfenster bis,Fähigkeiten,Priorität"
    ),
    "Dutch": headed(
        "Ordernummer,Klantnaam,Breedtegraad,Lengtegraad,Aantal pallets,Gewicht (kg),Lostijd (minuten),"
        "Begintijd,Eindtijd,Vaardigheden,Prioriteit"
    ),
    "tonnes": as_text(changed((5,), lambda c: f"{float(c) / 1000:g}", HEADER.replace("kg", "t").split(","))),
    "7:30": times("%H:%M"),
    "07:30:00": as_text(changed(TIMES, lambda cell: f"{cell}:00")),
    "7h30": times("%Hh%M"),
    "7.30": times("%H.%M"),
    "7.30 Uhr": times("%H.%M Uhr"),
    "0730": as_text(changed(TIMES, lambda cell: cell.replace(":", ""))),
    "7:30 AM": times("%I:%M %p"),
    "ISO timestamps": times("2026-12-21T%H:%M:00"),
    "ISO timestamps with an offset": times("2026-12-21T%H:%M:00.000-05:00"),
    "day first": times("21/12/2026 %H:%M"),
    "month first": times("12/21/26 %I:%M %p"),
    "Excel times as text": as_text(changed(TIMES, lambda cell: f"{day_part(cell):.9g}")),
    "window in one cell": in_one_cell("{}-{}"),
    "window with a long dash": in_one_cell("{} \N{EN DASH} {}"),
    "window in words": in_one_cell("de {} à {}"),
    "window as an ISO interval": in_one_cell("2026-12-21T{}/2026-12-21T{}"),
    "seconds": service("Service (s)", lambda minutes: minutes * 60),
    "minutes without a unit": service("Service time", str),
    "minutes in the cell": service("Service", lambda minutes: f"{minutes} min"),
    "HH:MM:SS": service("Service", lambda minutes: f"{minutes // 60:02}:{minutes % 60:02}:00"),
    "mm:ss": service("Service (mm:ss)", lambda minutes: f"{minutes}:00"),
    "XLSX with text": as_workbook(ROWS, lambda sheet: setattr(sheet["A4"], "data_type", "s")),
}
TYPED = {
    "numbers": changed((*DECIMALS, *SERVICE), float),
    "times": changed(TIMES, clock),
    "times without a format": changed(TIMES, day_part),
    "timestamps": changed(TIMES, lambda c: datetime.datetime.combine(datetime.date(2026, 12, 21), clock(c))),
    "timestamps without a format": changed(TIMES, lambda cell: 46377 + day_part(cell)),
    "durations": changed(SERVICE, lambda cell: datetime.timedelta(minutes=int(cell))),
}
WAYS |= {
    f"XLSX with {name}": as_workbook(rows, lambda sheet: setattr(sheet["A4"], "data_type", "s"))
    for name, rows in TYPED.items()
}


def test_the_clean_file_gives_these_jobs(desk):
    first, second, third = desk.problem(CLEAN, DEPOT)["jobs"]
    assert first == {
        "id": 1,
        "reference": "007",
        "description": "Café Bâgé",
        "location": [4.991144, 46.336034],
        "delivery": [80, 12005],
        "service": 600,
        "time_windows": [[27000, 32400]],
        "skills": [1],
        "priority": 5,
        "details": {"skills": "chilled"},
    }
    assert second["description"] == 'Müller, "Nord"; Tor 2'
    assert (third["reference"], third["skills"]) == ("=A3", [1, 2])


@pytest.mark.parametrize("way", WAYS)
def test_a_way_of_saving_gives_the_jobs_of_the_clean_file(desk, way):
    assert desk.problem(WAYS[way], DEPOT)["jobs"] == desk.problem(CLEAN, DEPOT)["jobs"]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Магазин на углу", "Пекарня", "Склад номер два"]),
        ("cp1250", ["Łódź Bałuty", "Wrocław", "Gdańsk"]),
    ],
)
def test_other_code_pages_are_read_by_their_name(desk, caplog, encoding, names):
    sheet = ("Lat,Lon,Name\n" + "".join(f"46.1,5.1,{name}\n" for name in names)).encode(encoding)
    assert desk.values("description", sheet, encoding=encoding) == names
    assert "--encoding" not in caplog.text
