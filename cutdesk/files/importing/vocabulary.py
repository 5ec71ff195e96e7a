"""The words of piece lists, in English, French, German, Spanish, Italian and Portuguese.

Teaching CutDesk another program's list means adding its headers here. Words are compared by their
`key`, so letter case, accents, spaces and punctuation do not matter.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import product

# What a column can mean, and what the user reads for it.
ROLES = {
    "": "(not used)",
    "name": "Name",
    "length": "Length",
    "width": "Width",
    "quantity": "Quantity",
    "material": "Material",
    "thickness": "Thickness",
    "size": "Length × width",
    "unit": "Unit",
    "rotate": "May rotate",
    "grain": "Follow grain",
    "enabled": "Included",
    "type": "Type of row",
    "id": "Number",
    "finished-length": "Finished length",
    "finished-width": "Finished width",
    "band-bottom": "Band, length 1",
    "band-top": "Band, length 2",
    "band-left": "Band, width 1",
    "band-right": "Band, width 2",
    "bands": "Banded edges",
    "allowance": "Size allowance",
    "minimum": "Minimum",
    "value": "Value",
    "cost": "Cost",
    "offcut": "Offcut",
    "trim": "Trim",
    "trim-left": "Trim, left",
    "trim-right": "Trim, right",
    "trim-bottom": "Trim, bottom",
    "trim-top": "Trim, top",
}


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    text = unicodedata.normalize("NFKD", text.casefold().replace("#", "no").replace("ł", "l"))
    return re.sub(r"[\W_]", "", text)


def _words(listed: str) -> list[str]:
    return [key(word) for word in listed.split(",")]


_LENGTH = "length, len, l, longueur, long, lg, länge, laenge, longitud, largo, lunghezza, lungh, \
comprimento, comp, compr, długość"
_WIDTH = "width, wid, w, largeur, larg, breite, b, ancho, anchura, larghezza, largh, base, \
largura, szerokość"
_HEIGHT = "height, h, hauteur, haut, höhe, hoehe, alto, altura, altezza"
_THICKNESS = "thickness, thick, thk, t, épaisseur, ép, dicke, stärke, staerke, espesor, grosor, \
grueso, spessore, sp, espessura, esp, grubość"
_AS_CUT = "raw, cut, cutting, rough, saw, débit, de débit, brut, brute, de coupe, roh, zuschnitt, \
cruda, crudo, corte, de corte, grezzo, grezza, taglio, di taglio, bruto, bruta"
_FINISHED = "final, finished, finish, net, capable, fini, finie, fertig, finito, finita, acabado"
_OF_ITEM = "part, piece, panel, item, sheet, stock, board, roll"
_EDGE = "edge, edging, band, banding, edge band, chant, kante, kantenband, canto, borde, \
del borde, de borde, bordo, borda, da borda"
_SIDES = {"bottom": (_LENGTH, 1), "top": (_LENGTH, 2), "left": (_WIDTH, 1), "right": (_WIDTH, 2)}


def _compounds(first: str, second: str, tail: object = "") -> str:
    pairs = product(_words(first), _words(second))
    return ",".join(f"{a}{b}{tail},{b}{a}{tail}" for a, b in pairs)


def _dimension(words: str) -> list[str]:
    return [_compounds(words, _AS_CUT), f"{words},{_compounds(words, _OF_ITEM)}"]


def _band(side: str) -> list[str]:
    along, number = _SIDES[side]
    short = f"l{number}" if along == _LENGTH else f"w{number}"
    return [f"{_compounds(_EDGE, side)},{_compounds(_EDGE, along, number)}", short]


# For each meaning, its headers from the surest to the least sure. Meanings that are not in ROLES
# are settled by the other columns and the cells.
_HEADERS: dict[str, list[str]] = {
    "length": _dimension(_LENGTH),
    "width": _dimension(_WIDTH),
    "height": _dimension(_HEIGHT),
    "depth": ["depth, profondeur, tiefe, profundidad, fondo, profondità, profundidade"],
    "thickness": [*_dimension(_THICKNESS), _compounds(_THICKNESS, f"{_FINISHED}, material")],
    "finished-length": [_compounds(_LENGTH, _FINISHED)],
    "finished-width": [_compounds(_WIDTH, _FINISHED)],
    "size": [
        "size, cut size, dimensions, dimension, l x w, length x width, taille, format, maße, maß, \
        abmessungen, abmessung, größe, medidas, dimensiones, tamaño, misure, dimensioni, \
        dimensões, tamanho, wymiary"
    ],
    "quantity": [
        "quantity, qty, demand, copies, count, quantité, qté, anzahl, menge, stückzahl, cantidad, \
        quantità, qtà, quantidade, qtd, qtde, ilość, maximum, in stock",
        "q, qt, qnt, quant, pcs, amount, required, needed, qty required, no of pieces, \
        number of pieces, nb, nbre, nb pièces, nombre de pièces, stück, stueck, stk, st, anz, \
        cant, uds, unidades, pz, n pezzi, max, available",
    ],
    "count": ["nombre, pieces, parts, sheets, piezas, pezzi, peças, teile"],
    "name": [
        "name, names, label, part name, piece name, item name, designation, nom, libellé, \
        bezeichnung, benennung, designación, nome, designazione, designação, nazwa",
        "part, piece, definition, panel, title, élément, nom de la pièce, teil, bauteil, pieza, \
        definición, denominación, etiqueta, pezzo, definizione, etichetta, peça, definição",
        "description, desc, beschreibung, descripción, descrizione, descrição",
        "item, component, instance, article, artikel, stock, sheet, board, roll",
    ],
    "id": [
        "id, part id, piece id",
        "no, nr, n, não, num, part no, item no, pos, position, ref, reference, repère, code, \
        código, codice",
    ],
    "material": [
        "material name, nom de la matière, nombre del material, nome del materiale, \
        nome do material",
        "material, materials, mat, matière, matériau, werkstoff, materiale, materiał",
        "decor, dekor, wood, species, essence",
    ],
    "type": [
        "material type, type de matière, materialtyp, tipo de material, tipo di materiale",
        "type, typ, tipo, kind",
    ],
    "unit": ["unit, units, unité, einheit, unidad, unità, unidade"],
    "rotate": [
        "rotate, can rotate, may rotate, rotation, allow rotation, rotation allowed, rotatable, \
        turn, pivoter, tourner, drehen, drehbar, drehung, girar, rotar, rotación, ruotare, ruota, \
        rotazione, rodar, rotação"
    ],
    "grain": [
        "grain, grain direction, follow grain, has grain, oriented, fil, sens du fil, maserung, \
        faserrichtung, maserrichtung, veta, sentido de la veta, venatura, veio, sentido do veio"
    ],
    "enabled": [
        "enabled, include, included, include in optimization, include in optimisation, active, \
        actif, activé, aktiv, activo, attivo, ativo"
    ],
    "bands": ["banding, bands, edge banding, edge bands, edging, edges, banded edges"],
    "allowance": ["include edging thickness, long expansion, short expansion"],
    "minimum": ["minimum, min, copies min"],
    "value": ["value, profit, valeur, wert, valor, valore"],
    "cost": ["cost, price, unit price, coût, prix, kosten, preis, coste, costo, precio, prezzo, \
        custo, preço"],
    "offcut": ["offcut, chute, reststück, retal, sfrido, sobra"],
    "trim": ["trim, délignage, besäumung, refilado, rifilo, refilo"],
    "position": ["x, y, axis, from, to"],
    **{f"trim-{side}": [_compounds("trim", side)] for side in _SIDES},
    **{f"band-{side}": _band(side) for side in _SIDES},
}  # fmt: skip

# The key of a header: its meaning, and its rank among the headers of that meaning.
HEADERS = {
    word: (meaning, rank)
    for meaning, ranks in _HEADERS.items()
    for rank, listed in enumerate(ranks)
    for word in _words(listed)
}

# OpenCutList can leave its header out. Its usual columns, by how many its versions have.
_FIRST = ("id", "name", "quantity", "length", "width", "thickness", "finished-length",
          "finished-width", "", "", "type", "material")  # fmt: skip
_LAST = ("band-bottom", "band-top", "band-left", "band-right", "", "", "")
HEADERLESS_LAYOUTS = {22: (*_FIRST, *[""] * 3, *_LAST), 25: (*_FIRST, *[""] * 6, *_LAST)}

YES = frozenset(
    _words(
        "1, yes, y, true, x, on, oui, o, vrai, ja, j, wahr, sí, s, verdadero, vero, sim, \
        verdadeiro, allow rotation"
    )
)
NO = frozenset(
    _words(
        "0, no, n, false, off, none, non, faux, aucun, sans, nein, falsch, keine, ohne, falso, \
        ninguno, nessuno, não, nenhum, no rotation"
    )
)
AS_THE_MATERIAL = frozenset(_words("2, same as sheet, same as material, allow if no grain"))
ALONG_THE_LENGTH = frozenset(_words(f"{_LENGTH}, along, lengthwise, längs"))

SHEET_GOODS = frozenset(_words("sheet goods, panneau, platte, tablero, pannello, chapa"))
NOT_SHEET_GOODS = frozenset(
    _words(
        "solid wood, dimensional, edge banding, edge, hardware, veneer, dl, hw, \
        dimensioned lumber, rough lumber, lumber, \
        bois massif, barre, bande de chant, chant, accessoire, feuille de placage, \
        massivholz, stangenware, kantenband, zubehör, furnier, \
        madera maciza, listón, canto, accesorio, chapa de madera, \
        tavole, bordatura, accessori, impiallacciatura, \
        madeira maciça, barra, fita de borda, acessório, laminado"
    )
)
STOCK_TYPES = frozenset(_words("stock, stock sheet, offcut, roll, lager, estoque, magazzino"))
PIECE_TYPES = frozenset(_words("piece, part, item"))
# Names of files, worksheets and headings. Panels, sheets and boards can be pieces too.
STOCK_TITLES = frozenset(
    _words(
        "stock, stocks, stock sheets, stock list, stock used, bins, offcuts, inventory, chutes, \
        lager, lagerbestand, bestand, rohplatten, existencias, inventario, magazzino, scorte, \
        estoque"
    )
)
SHEET_TITLES = frozenset(
    _words("sheets, boards, panels, panneaux, platten, tableros, pannelli, chapas, placas")
)
TOTALS = frozenset(
    _words(
        "total, totals, subtotal, grand total, sum, summary, totaux, sous-total, total général, \
        somme, summe, gesamt, gesamtsumme, zwischensumme, insgesamt, totales, suma, totale, \
        totali, subtotale, somma, totais, soma"
    )
)
COUNT_WORDS = frozenset(
    _words("x, pc, pcs, pieces, off, ea, st, stk, stück, pce, pces, u, ud, uds, un, pz, pzs, pçs")
)
