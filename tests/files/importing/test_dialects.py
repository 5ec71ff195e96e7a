"""What other programs write."""

import json

import pytest

from cutdesk.model.errors import InputError
from cutdesk.model.job import Band
from tests.builders import D, rect
from tests.files.importing.lists import SAMPLES, attempt, brief, job_of, pieces_of

# Number, name, quantity, raw size, finished size, type, material and two edges; then two types.
OPENCUTLIST = [
    ("No.;Designation;Quantity;Length - raw;Width - raw;Length;Width;Type;Material;"
     "Edge length 1;Edge width 2", "Undefined", "Solid Wood"),
    ("N°;Désignation;Quantité;Longueur - débit;Largeur - débit;Longueur - capable;"
     "Largeur - capable;Type;Matière;Chant Longueur 1;Chant Largeur 2", "Non défini", "Barre"),
    ("Nr.;Bezeichnung;Anzahl;Länge - roh;Breite - roh;Länge - fertig;Breite - fertig;Typ;"
     "Material;Kantenband Länge 1;Kantenband Breite 2", "Platte", "Zubehör"),
    ("No.;Designación;Cantidad;Longitud - cruda;Ancho - crudo;Longitud;Anchura;Tipo de material;"
     "Nombre del material;Longitud del borde 1;Ancho de borde 2", "Tablero", "Chapa de madera"),
    ("No.;Designación;Cantidad;Longitud - cruda;Ancho - crudo;Longitud - final;Ancho - final;Tipo;"
     "Material;Longitud de borde 1;Ancho de borde 2", "Indefinido", "Liston"),
    ("N.;Designazione;Quantità;Lunghezza - grezzo;Larghezza - grezzo;Lunghezza - finito;"
     "Larghezza - finito;Tipo di materiale;Nome del materiale;Lunghezza bordo 1;Larghezza bordo 2",
     "Pannello", "Bordatura"),
    ("Não.;Designação;Quantidade;Comprimento - bruto;Largura - Bruta;Comprimento;Largura;"
     "Tipo de Material;Nome do Material;Comprimento da Borda 1;Largura da Borda 2",
     "Chapa", "Fita de borda"),
]  # fmt: skip


@pytest.mark.parametrize(("header", "sheet", "other"), OPENCUTLIST)
def test_opencutlist_in_each_language_and_version(header, sheet, other):
    band = "ABS (1,0 mm x 22,0 mm)"
    (piece,) = job_of(
        f"{header}\nA;Side#3;2;299,0 mm;599,5 mm;300,0 mm;600,5 mm;{sheet};Oak;{band};{band}\n"
        f'A;Leg;4;700,0 mm;40,0 mm;700,0 mm;40,0 mm;{other};Pine;"";""\n'
    ).pieces
    assert (brief([piece]), piece.material) == ([("Side#3", 299, 599.5, 2)], "Oak")
    assert piece.bands == (Band("right", "ABS", D(1)), Band("bottom", "ABS", D(1)))
    assert piece.finished_size == (300, D("600.5"))


def test_a_band_that_was_not_deducted_adds_nothing_to_the_finished_size():
    text = "Length - raw;Width - raw;Length;Width;Edge Length 1\n600;400;600;400;ABS (2 mm x 23 mm)"
    assert job_of(text).pieces[0].finished_size == (600, 400)


def test_old_opencutlist_has_no_types_and_may_lack_raw_sizes():
    text = (
        "No.;Description;Quantity;Length - raw;Width - raw;Length - final;Width - final;Material;"
        "Edge length 1\nA;Side;2;610 mm;410 mm;600 mm;400 mm;Oak;ABS (1 mm x 22 mm)\n"
        'A;Back;1;"";"";~ 800 mm;500 mm;Plain;""\nA;Side edge;2;600 mm;22 mm;600 mm;22 mm;ABS;""'
    )
    assert pieces_of(text) == [("Side", 610, 410, 2), ("Back", 800, 500, 1)]


@pytest.mark.parametrize("name", ["Designation", "Definition"])
def test_opencutlist_instances_are_one_piece_each(name):
    line = "A;Box/1;left;Side;0,600 m;0,400 m;;\n"
    text = f"No.;Path;Instance;{name};Length - raw;Width - raw;Description;Tags\n{line}{line}"
    assert pieces_of(text, unit="mm") == [("Side", 600, 400, 1)] * 2


@pytest.mark.parametrize("name", ["v7_en_utf8bom", "v5_it_resaved_cp1252"])
def test_opencutlist_without_its_header(tmp_path, name):
    sample, bare = SAMPLES / f"opencutlist_{name}.csv", tmp_path / "list.csv"
    bare.write_bytes(sample.read_bytes().partition(b"\n")[2])
    assert job_of(bare) == job_of(sample)


def test_opencutlists_summary_is_not_taken_for_pieces():
    imported = attempt("Type;Material / Thickness;Quantity;Length - raw\nSheet Goods;Oak;4;3,2 m")
    assert imported.questions[0].topic == "columns"


def test_cutlist_optimizer_with_bands_and_a_thickness_for_material():
    job = job_of(
        "Length,Width,Qty,Material,Label,Enabled,Grain direction,Top band,Left band,Bottom band,"
        "Right band\n290,445,2,21,Cheek (21),TRUE,h,ABS,,,\n"
    )
    (piece,) = job.pieces
    assert (piece.length, piece.material, piece.bands) == (290, "21", (Band("top", "ABS"),))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Can Rotate (0 = No / 1 = Yes / 2 = Same As Material)", ["0", "1", "2"]),
        ("Can Rotate (0=No / 1=Yes / 2=Same As Material)", ["0", "1", "SameAsSheet"]),
        ("Can Rotate (https://example.com)", ["NoRotation", "AllowRotation", "AllowIfNoGrain"]),
    ],
)
def test_maxcut_rotation(header, cells):
    rows = "".join(f"InputPanel,A,600,400,1,{cell},PVC,7,Base,3\n" for cell in cells)
    text = f"Type,Name,Length,Width,Quantity,{header},Edgelength1,JobNumber,CabinetName,CabinetID\n"
    for usual in (False, True):
        pieces = job_of(text + rows, rotate=usual).pieces
        assert [piece.rotate for piece in pieces] == [False, True, usual]
        assert pieces[0].bands == (Band("bottom", "PVC"),)


def test_cutlist_plus_counts_its_banded_edges():
    pieces = job_of(SAMPLES / "cutlistplus_export.csv").pieces
    sides = [{band.side for band in piece.bands} for piece in pieces]
    assert sides == [{"bottom"}, {"bottom", "left"}, {"bottom", "top", "left", "right"}, set()]


@pytest.mark.parametrize("separator", ",;")
def test_the_sketchup_plug_in_for_cutlist_plus(separator):
    header = (
        "Part #,Sub-Assembly,Description,Copies,Thickness(T),Width(W),Length(L),Material Type,"
        "Material Name,Can Rotate,\n"
    )
    text = (
        f'{header}C-1,Table,Leg,4,1 1/2"",1 1/2"",29"",DL,Oak,yes,\n\n'
        f'{header}S-1,Table,Top,1,0 3/4"", 23 5/8"",48"",SG,Ply,yes,\n\n'
        "Part #,Sub-Assembly,Description,Copies,Material Type,Material Name,\n"
        "P-1,Table,Bolt M8,8,HW,Steel 8.8,\n\n"
    )
    assert pieces_of(text.replace(",", separator)) == [("Top", 48, 23.625, 1)]


def test_fusion_json():
    sizes = {"units": "ft", "length": "2.50", "width": "1.00", "height": "0.06"}
    job = job_of(json.dumps([{"count": 2, "dimensions": sizes, "names": ["A/x", "A/y"]}]))
    assert (job.unit, brief(job.pieces)) == ("in", [("A/x,A/y", 30, 12, 2)])


def test_fusion_for_cutlist_evo_trusts_no_unconfirmed_code():
    header = "Length\tWidth\tThickness\tQuantity\tRotation\tName\tBanding\n"
    (piece,) = job_of(f"{header}600\t400\t18\t2\tL,L\tSide\tN,N\n", rotate=True).pieces
    assert (piece.demand, piece.rotate, piece.bands) == (2, False, ())


@pytest.mark.parametrize(
    "header", ["Quantity,,Dimensions,,,Thickness,m^2,Weight,", "Ilość,,Wymiary,,,Grubość,m^2,Waga,"]
)
def test_freecad_quantity_report(header):
    text = (
        f'{header}\n2 x,,11 10/16",x,1\' 11-5/8",3/4",0.258,3,\nSummary by thickness,,,,,,,,\n'
        '2 x,,,,,3/4",0.258,3,\nEdge size,,,,4.2 m,,,,\nGenerated by: someone,,,,,,,,\n'
    )
    assert pieces_of(text) == [("", 23.625, 11.625, 2)]


def test_an_opcut_result_gives_its_stock_and_kerf():
    params = json.loads((SAMPLES / "opcut_params.json").read_text())
    job = job_of(json.dumps({"params": params, "used": [], "unused": []}))
    assert (job.rules.kerf, brief(job.stock)) == (D("3.2"), [("okoume", 2500, 1220, 1)])


def test_opcuts_panels_are_stock(tmp_path):
    (tmp_path / "items.csv").write_bytes((SAMPLES / "opcut_items.csv").read_bytes())
    (tmp_path / "panels.csv").write_text("quantity,height,width,name\n2,1220,2500,ply")
    for name in ("items.csv", "panels.csv"):
        assert brief(job_of(tmp_path / name).stock) == [("ply", 2500, 1220, 2)]


def test_packingsolver_with_its_other_files(tmp_path):
    files = {
        "items": "HEIGHT,WIDTH,PROFIT,COPIES_MIN,EXTRA\n30,50,2.7e+07,1,9",
        "bins": "ID,WIDTH,HEIGHT,LEFT_TRIM,LEFT_TRIM_TYPE\n0,600,321,20,H",
        "defects": "ID,BIN,X,Y,WIDTH,HEIGHT\n0,0,5,6,7,8",
        "parameters": "NAME,VALUE\nobjective,knapsack\nnumber_of_stages,3\ncut_thickness,2\n"
        "first_stage_orientation,vertical",
    }
    for word, text in files.items():
        (tmp_path / f"a_{word}.csv").write_text(text)
    job = job_of(tmp_path / "a_items.csv")
    (piece,), (stock,), rules = job.pieces, job.stock, job.rules
    assert (piece.length, piece.demand, piece.minimum, piece.rotate) == (50, 1, 1, True)
    assert (piece.value, stock.quantity, stock.trim.left) == (27_000_000, 1, 20)
    assert stock.defects == (rect(5, 6, 7, 8),)
    assert (job.goal, rules.kerf, rules.max_stages, rules.first_cut) == ("fill", 2, 3, "x")


def counts(job):
    return job.goal, [(piece.minimum, piece.demand, piece.value) for piece in job.pieces]


@pytest.mark.parametrize(
    ("name", "least", "most", "expected"),
    [("x", 0, 3, (0, 3, 9)), ("CGCUT9", 4, None, (0, 4, 9)), ("GCUT99", 1, None, (0, None, 9))],
)
def test_the_meanings_of_demand_in_or_datasets(name, least, most, expected):
    item = {"Length": 5, "Height": 4, "Demand": least, "DemandMax": most, "Value": 9}
    top = {"Name": name, "Objects": [{"Length": 20, "Height": 10}], "Items": [item]}
    assert counts(job_of(json.dumps(top))) == ("fill", [expected])


def test_or_library():
    assert counts(job_of(" 1 \n 20 10 \n 5 4 9 \n")) == ("fill", [(0, None, 9)])
    several = " 2 \n 1 \n 20 10 \n 5 4 1 2 9 \n 1 \n 30 10 \n 5 4 0 3 7 \n"
    assert counts(job_of(several)) == ("fill", [(1, 2, 9)])
    assert "This is problem 1 of the 2 in the file." in attempt(several).notes
    second = job_of(several, part="2")
    assert (second.stock[0].length, second.rules.guillotine) == (30, False)
    with pytest.raises(InputError, match="line 1: announces 3 pieces; 1 follow"):
        attempt("3\n20 10\n5 4 9\n")


def test_2dpacklib():
    assert counts(job_of("1\n20 10\n1 5 4 0 3 9\n")) == ("fill", [(0, 3, 9)])
    strip = job_of("1\n20 -1\n1 5 4 2 2 0\n")
    assert (strip.goal, brief(strip.stock)) == ("order", [("", 20, 8, None)])
