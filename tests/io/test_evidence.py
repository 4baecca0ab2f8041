"""The readers recognise a table by its content, and warn or refuse when that is not enough."""

import json

import pytest
import rotlinks as rl
from support import named_flows, stated

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ABC = stated("Saw>Mill 4, Saw>Paint 1, Mill>Paint 7")
CHART = ",Saw,Mill,Paint\nSaw,,4,1\nMill,,,7\nPaint,,,\n"
LIST = "Saw,Mill,4\nSaw,Paint,1\nMill,Paint,7\n"
ROUTES = "Part,Route\np,Saw>Mill>Paint\nq,Saw>Paint\nr,Mill>Paint\n"
DISTANCES = ",Saw,Mill,Paint\nSaw,0,5,12\nMill,5,0,7\nPaint,12,7,0\n"


@pytest.mark.parametrize(
    "text",
    [
        # Charts.
        ",Saw,Mill,Paint\n,kg,kg,kg\nSaw,,4,1\nMill,,,7\n",
        ",Saw,Mill,Paint\nSaw,,4 trips,1 trip\nMill,0,,7 trips\n",
        ",Saw,Mill,Paint\nSaw,,４,１\nMill,,,７\n",
        ",Saw,Mill,Paint\nSaw,n/a,4,1\nMill,,n/a,7\nPaint,,,n/a\n",
        ",Kokku,Saw,Mill,Paint\nKokku,12,0,4,8\nSaw,5,,4,1\nMill,7,,,7\nPaint,0,,,\n",
        ",1,2,3\nSaw,,4,1\nMill,,,7\nPaint,,,\n",
        ",Saw,Mill,Paint\n1,,4,1\n2,,,7\n3,,,\n",
        ",,1,2,3\n,,Saw,Mill,Paint\n1,Saw,,4,1\n2,Mill,,,7\n3,Paint,,,\n",
        ",Von,,\nNach,Saw,Mill,Paint\nSaw,,,\nMill,4,,\nPaint,1,7,\n",
        "至\\从,Saw,Mill,Paint\nSaw,,,\nMill,4,,\nPaint,1,7,\n",
        "Saw Mill Paint\nSaw 0 4 1\nMill 0 0 7\nPaint 0 0 0\n",
        "         Saw   Mill   Paint\nSaw              4       1\n"
        "Mill                     7\nPaint\n",
        "|       | Saw | Mill | Paint |\n|---|---|---|---|\n| Saw | | 4 | 1 |\n| Mill | | | 7 |\n",
        DISTANCES + "\n" + CHART,
        "Kosten je Fahrt\n" + CHART.replace("7", "2") + "\nFahrten\n" + CHART,
        ",Saw,Mill,Paint\nSaw,,,\nMill,,,\nPaint,,,\n\n" + CHART,
        "From (columns) To (rows),Saw,Mill,Paint\nSaw,,,\nMill,4,,\nPaint,1,7,\n",
        # Lists.
        "Kust,Kuhu,Kogus\n" + LIST,
        "Destino,Origen,Viajes\nMill,Saw,4\nPaint,Saw,1\nPaint,Mill,7\n",
        "从,到,数量\n,,件\n" + LIST + "合计,,12\n",
        "From,To,Flow\n从,到,数量\n" + LIST,
        "Kust,Kuhu,Kogus\n" + LIST + "Kokku,Kokku,12\n",
        "From,To,Flow\nSaw,Mill,3\n,Paint,1\n,Mill,1\nMill,Paint,7\n",
        "From,To,Flow\nGroup one\nSaw,Mill,4\nSaw,Paint,1\n\nGroup two\nMill,Paint,7\n",
        "From,,To,,Flow\nSaw,,Mill,,4\nSaw,,Paint,,1\nMill,,Paint,,7\n",
        "From ID,From,To ID,To,Trips\n10,Saw,20,Mill,4\n10,Saw,30,Paint,1\n20,Mill,30,Paint,7\n",
        "Von,Nach,Körbe/Monat,Weg [m]\nSaw,Mill,4,20\nSaw,Paint,1,35\nMill,Paint,7,15\n",
        "From,To,Jan,Feb\nSaw,Mill,3,1\nSaw,Paint,,1\nMill,Paint,5,2\n",
        "From,To,Qty,Pieces per pallet\nSaw,Mill,40,10\nSaw,Paint,5,5\nMill,Paint,14,2\n",
        "From,To,Qty,Qty per trip,Trips\nSaw,Mill,38,10,4\nSaw,Paint,5,5,1\nMill,Paint,14,2,7\n",
        "Moves, week 37\n\nFrom   To      Trips\nSaw    Mill        4\n"
        "Saw    Paint       1\nMill   Paint       7\nGrand total       12\n",
        "From,To,Trips,,From,To,Distance\nSaw,Mill,4,,Saw,Mill,9\nSaw,Paint,1,,Saw,Paint,8\n"
        "Mill,Paint,7,,Mill,Paint,6\n",
        "Ship to,Ship from,Qty\nMill,Saw,4\nPaint,Saw,1\nPaint,Mill,7\n",
        "From,To,Flow\nSaw,Mill,4\n〃,Paint,1\nMill,Paint,7\n",
        "Item,Leg,From,To,Trips\np,1,Saw,Mill,4\n\np,2,Mill,Paint,7\np,SUM,,,11\nq,1,Saw,Paint,1\n"
        "q,SUM,,,1\n",
        "No,Leg,,Flow\n,From,To,\n1,Saw,Mill,4\n2,Saw,Paint,1\n3,Mill,Paint,7\n",
        "From,To,Qty,Lot\nSaw,Mill,4,24117\nSaw,Paint,1,24263\nMill,Paint,7,31031\n",
        "From,To,Qty,Lot/Serial No\nSaw,Mill,4,2\nSaw,Paint,1,9\nMill,Paint,7,3\n",
        "From,To,Qty,Unit price\nSaw,Mill,4,12.5\nSaw,Paint,1,99\nMill,Paint,7,3\n",
        "From,To,Trips,$/m\nSaw,Mill,2,2\nSaw,Paint,2,0.5\nMill,Paint,7,1\n",
        "# moves\nSaw -> Mill: 4\nSaw -> Paint: 1\nMill -> Paint: 7\n",
        "# from to flow\nSaw Mill 4 \nSaw Paint 1\nMill Paint 7\n",
        # Routings.
        ROUTES + "\nPart,Demand\nr,3\nq,1\np,4\n",
        "Part,Qty,Route\np,4,Saw (2) > Mill (1.5) > Paint (9)\nq,1,Saw (1) > Paint (3)\n"
        "r,3,Mill (1) > Paint (2)\n",
        "Part,Qty,Saw,Mill,Paint\np,4,1,2,3\nq,1,1,,2\nr,3,,1,2\n",
        "Part,Op 1,Time 1,Op 2,Time 2,Op 3,Qty\np,Saw,5,Mill,6,Paint,4\nq,Saw,2,Paint,1,,1\n"
        "r,Mill,3,Paint,3,,3\n",
        "Teil,Folge,,,Menge\n,1.,2.,3.,\np,Saw,Mill,Paint,4\nq,Saw,Paint,,1\nr,Mill,Paint,,3\n",
        "Part,Op,Task,Machine,Min,Qty\np,10,cut,Saw,2,4\n,20,face,Mill,3,\n,30,coat,Paint,1,\n"
        "q,10,cut,Saw,2,1\n,20,coat,Paint,2,\nr,20,coat,Paint,5,3\nr,10,bore,Mill,4,3\n",
        ROUTES + "\nPart,Jan,Feb\nr,1,2\nq,1,0\np,3,1\n",
        # JSON.
        json.dumps({"Saw": {"Mill": 4, "Paint": 1}, "Mill": {"Paint": 7}}),
        json.dumps({"names": ["Saw", "Mill", "Paint"], "m": [[0, 4, 1], [0, 0, 7], [0, 0, 0]]}),
        json.dumps(
            {"from": ["Saw", "Saw", "Mill"], "to": ["Mill", "Paint", "Paint"], "n": [4, 1, 7]}
        ),
        json.dumps(
            [
                {"part": k, "demand": v, "route": r.split()}
                for k, v, r in [
                    ("p", 4, "Saw Mill Paint"),
                    ("q", 1, "Saw Paint"),
                    ("r", 3, "Mill Paint"),
                ]
            ]
        ),
    ],
)
def test_evidence_settles_the_reading(write, text):
    flows = rl.read_flows(write(text))
    assert (named_flows(flows), len(flows.names)) == (ABC, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CHART.replace("\nMill", "\nMill."), r"'Mill' was taken for 'Mill\.'"),
        ("From,To,Flow\n" + LIST.replace("Mill,Paint", "Ｍｉｌｌ,Paint"), "was taken for 'Mill'"),
        (CHART + "Total,0,4,9\n", "totals at A5 .* do not add up"),
        (",Saw,Mill,Paint,Total\nSaw,,4,1,5\nMill,,,7,11\nPaint,,,,8\n", "do not add up"),
        ("To/From" + CHART, "from the row to the column"),
        ("From,To,Flow\nSaw,Mill,4\nSaw,Paint,1\n\nFrom,To,Flow\nMill,Paint,7\n", "2 sections"),
    ],
)
def test_doubts_get_a_warning(write, text, message):
    with pytest.warns(UserWarning, match=message):
        flows = rl.read_flows(write(text))
    assert sorted(named_flows(flows).values()) == [1, 4, 7]
    assert flows.notes[-1].startswith("Warning: ")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DISTANCES, "looks like distances"),
        ("From,To,Flow\n010,020,4\n20,030,7\n", "'020' and '20'|'20' and '020'"),
        ("From\tTo\tFlow\na\tb\t1.200\nb\tc\t850\n", "Read '1.200' as 1200"),
        ("From;To;Flow\na;b;1.935\nb;c;540\nc;a;1.980\n", "Read '1.935' as 1935"),
        (",Saw,Mill\nSaw,0,0\nMill,0,0\n", "no flow between any two"),
        (ROUTES, "no volumes, so each part counts once"),
        ("From,To,Flow\nCNC 1,Saw,1\nSaw,CNC-1,2\n", "'CNC 1' and 'CNC-1'"),
    ],
)
def test_results_that_may_be_something_else_get_a_warning(write, text, message):
    with pytest.warns(UserWarning, match=message):
        rl.read_flows(write(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("From,To,Flow\nSaw,Saw,4\n", r"only one facility \(Saw\)"),
        ("Odległości\n" + DISTANCES, "A2:D5 is a table of distances"),
        ("From,To,Distance\n" + LIST, r"has column C \('Distance'\), but no flows"),
        ("Nimi,Pikkus,Laius\nSaw,2,3\nMill,4,6\nPaint,5,8\n", "found no table"),
        ("id,x,y\n1,0,5\n2,3,1\n3,1,2\n", "found no table"),
        (CHART + "\n" + CHART.replace("7", "2"), r"\(--range A1:D4\) or a chart \(--range A6:D9\)"),
        ("From,To,Flow\n" + LIST + "\n" + CHART.replace("7", "2"), "could be a list .* or a chart"),
        ("Parent,Child,Qty\nBike,Wheel,2\nWheel,Spoke,32\nBike,Frame,1\n", "found no flows"),
        (",Saw,Mill,Paint\nSaw,,4 kg,1 t\nMill,,,7 kg\n", r"cell C2 \('4 kg'\) is not in 't'"),
        ("From,To,Flow\nSaw,Mill,4\nMill,,4\nMill,Paint,7\n", r"cell B3 \(empty\)"),
        ("From,To,Qty,Unit\nSaw,Mill,4,kg\nSaw,Paint,1,t\n", "cell D. .* one of several units"),
        ("From,To,Jan plan,Jan actual\nSaw,Mill,4,5\nSaw,Paint,1,2\n", "C1.* could each head"),
        ("From,To,Flow\nSaw,#REF!,4\nSaw,Mill,4\nMill,Paint,7\n", "cell B2 .* an error"),
        ("Part,Qty,Route\np,4,1-2-3-4\nq,1,1/2/2003\n", "cell C3 .* a date"),
        ("Part,Qty,Route\np,4,CNC-1-Saw\nq,1,Saw-CNC-2\n", "cell C2 .* dashes within its names"),
        ("Part,Op,Machine,Qty\np,10,Saw,1\np,20,Mill,1\np,20,Oil,1\n", "cell B4 .* has already"),
        ("Kust,Kuhu,Kogus\nSaw,Mill,high\nSaw,Paint,low\nMill,Paint,low\n", "C1 .* not understood"),
    ],
)
def test_what_has_no_safe_reading_is_refused(write, text, message):
    with pytest.raises(rl.InputError, match=message):
        rl.read_flows(write(text))


TWO_NUMBERS = "Kust,Kuhu,Tee,Kogus\nSaw,Mill,30,4\nSaw,Paint,12,1\nMill,Paint,25,7\n"
SIDE = ",Saw,Mill,Paint,Pind\nSaw,,4,1,30\nMill,,,7,55\nPaint,,,,21\n"


@pytest.mark.parametrize(
    ("text", "message", "columns"),
    [
        (TWO_NUMBERS, "could each head the flow", {"skip": "Tee"}),
        (SIDE, "--column skip=Pind to leave it out, or --column keep=Pind", {"skip": "Pind"}),
        (
            "Part,Qty,Kast,Route\np,40,10,Saw>Mill>Paint\nq,5,5,Saw>Paint\nr,6,2,Mill>Paint\n",
            "--column batch=Kast or --column skip=Kast",
            {"batch": "Kast"},
        ),
        (
            "Aa,Bb,Cc,Dd\nSaw,Mill,3,1\nSaw,Paint,1,\nMill,Paint,2,5\n",
            "could each head the flow",
            {"flow": ["Cc", "Dd"]},
        ),
    ],
)
def test_close_readings_are_named_and_an_option_picks_one(write, text, message, columns):
    with pytest.raises(rl.InputError, match=message):
        rl.read_flows(write(text))
    assert named_flows(rl.read_flows(write(text), columns=columns)) == ABC


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (
            "Kuhu,Kust,Kogus\nMill,Saw,4\nPaint,Saw,1\nPaint,Mill,7\n",
            {"from": "Kust", "to": "Kuhu"},
        ),
        ("4,Mill,Saw\n1,Paint,Saw\n7,Paint,Mill\n", {"from": "C", "to": "B", "flow": "A"}),
        ("Aa,Bb\n4,Saw Mill Paint\n1,Saw Paint\n3,Mill Paint\n", {"route": "Bb", "volume": "Aa"}),
        (
            "Aa,Bb,Cc,Dd\n4,Saw,Mill,Paint\n1,Saw,Paint\n3,Mill,Paint\n",
            {"steps": "B:D", "flow": "A"},
        ),
        ("Part,Qty,Saw,Mill,Paint\np,4,1,2,3\nq,1,1,,2\nr,3,,1,2\n", {"steps": "C:E"}),
        (
            "Aa,Bb,Cc\np,Saw,4\np,Mill,4\np,Paint,4\nq,Saw,1\nq,Paint,1\nr,Mill,3\nr,Paint,3\n",
            {"part": "Aa", "facility": "Bb", "flow": "Cc"},
        ),
    ],
)
def test_columns_settle_any_list(write, text, columns):
    assert named_flows(rl.read_flows(write(text), columns=columns)) == ABC


def test_a_column_that_is_kept_is_a_facility(write):
    assert named_flows(rl.read_flows(write(SIDE), columns={"keep": "E"}))["Mill>Pind"] == 55


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"flow": "Kogsu"}, "no column 'Kogsu' for the flow; did you mean 'Kogus'"),
        ({"frm": "A"}, "did you mean 'from'"),
        ({"from": "A", "to": "A"}, "column A is given more than one role"),
        ({"flow": "A"}, "is not a number|found no table"),
        ({"from": 1.5}, "by header or letter"),
        ("flow=C", "must be a dict"),
    ],
)
def test_bad_columns_are_refused(write, columns, message):
    with pytest.raises(rl.InputError, match=message):
        rl.read_flows(write(TWO_NUMBERS), columns=columns)


def test_notes_come_once_and_say_what_was_added_together(write):
    text = 'Week,Product,From,To,Flow\n1,p,a,b,"1,5"\n2,q,a,b,"2,5"\n2,q,b,c,3\n'
    notes = rl.read_flows(write(text)).notes
    assert len(set(notes)) == len(notes)
    assert any("repeated pairs are added" in note for note in notes)


def test_a_range_after_the_name_works_on_text_files(write):
    path = write(CHART.replace("7", "2") + "\n" + CHART)
    assert named_flows(rl.read_flows(f"{path}#A6:D9")) == ABC


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["Piła", "Wysyłka", "Przyjęcie"], "cp1250"),
        (["仓库", "车床", "喷漆"], "gbk"),
        (["Склад", "Пила", "Окраска"], "cp1251"),
        (["Säge", "Réception", "Expedição"], "cp1252"),
    ],
)
def test_code_pages_are_recognised(write, names, encoding):
    text = "From;To;Flow\n{0};{1};4\n{1};{2};7\n".format(*names)
    assert list(rl.read_flows(write(text.encode(encoding))).names) == names


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("From,To,Flow\n1.1,1.2,4\n1.2,2.1,3\n1.1,2.1,1\n", "1.1>1.2 4, 1.2>2.1 3, 1.1>2.1 1"),
        (",Saw,Mill,Truck\nSaw,,4,\nMill,,,3\n", "Saw>Mill 4, Mill>Truck 3"),
        ('Part,Qty,a,b,c\np,5,1,"2,4",3\nq,2,1,,2\n', "a>b 5, b>c 5, c>b 5, a>c 2"),
        ("4\n9 9 9 9\n0 1 0 0\n0 0 2 0\n0 0 0 3\n0 0 0 0\n", "1>2 1, 2>3 2, 3>4 3"),
        ("Part,Qty,Step 1,Step 2,Step 3\np,5,1,2,3\nq,2,2,0,\n", "1>2 5, 2>3 5, 2>0 2"),
        ("Part,Qty,Step 1,Step 2,Step 3\np,5,1,2,3\nq,2,3,1,0\n", "1>2 5, 2>3 5, 3>1 2"),
        ("Part,Qty,Step 1,Step 2\nk,1,P6,P3\ns,2,P1,P2\nk,3,P3,P5\n", "P6>P3 1, P1>P2 2, P3>P5 3"),
        (
            "X,Y,Source,Sink\n0,1,0,0\n0,0,2,0\n0,0,0,3\n0,0,0,0\n",
            "X>Y 1, Y>Source 2, Source>Sink 3",
        ),
        (
            ",a,b,c,Shipping\na,,1,,20\nb,,,,35\nc,,,,17\n",
            "a>b 1, a>Shipping 20, b>Shipping 35, c>Shipping 17",
        ),
        (",a,b,Shipping area\na,,1,20\nb,,,35\n", "a>b 1, a>Shipping area 20, b>Shipping area 35"),
        (",M1,M2,M21,M201\nM1,0,4,2,1\n", "M1>M2 4, M1>M21 2, M1>M201 1"),
        (",m1,m3,m2\nm1,0,4,2\nm3,5,0,0\n", "m1>m3 4, m1>m2 2, m3>m1 5"),
        (",Saw,Mill,M2,m²\nSaw,0,4,2,30\nMill,5,0,0,9\n", "Saw>Mill 4, Saw>M2 2, Mill>Saw 5"),
        (",Area 1,Area 2,Area 3\nArea 1,,4,\nArea 2,,,3\n", "Area 1>Area 2 4, Area 2>Area 3 3"),
        ("From \\ To,1,2\n0,4,3\n1,0,2\n", "0>1 4, 0>2 3, 1>2 2"),
        ("From/To,Stage 1,Stage 2\nStage 2,9,-\n", "Stage 2>Stage 1 9"),
        (",B,C\nA,365,-\nB,x,33\n", "A>B 365, B>C 33"),
        (
            "Dept,1,2,3\n1,30,20,\n2,,20,5\n3,9,,30\n",
            "1>1 30, 1>2 20, 2>2 20, 2>3 5, 3>1 9, 3>3 30",
        ),
        (
            ",A,B,C,D\nA,,1,2,3\nB,1,,4,5\nC,,,,\nD,1,1,6,\n",
            "A>B 1, A>C 2, A>D 3, B>A 1, B>C 4, B>D 5, D>A 1, D>B 1, D>C 6",
        ),
        (",a,b,c\na,,X2,X3\nb,,,X1\n", "a>b -16, a>c -16, b>c -16"),
        (",a,b,c,TCR\na,-,A,I,20\nb,A,-,U,16\nc,I,U,-,4\n", "a>b 16, a>c 4"),
        (",a,b,c,Total\na,-,A,I,20\nb,A,-,U,16\nc,I,U,-,4\nTotal,20,16,4,\n", "a>b 16, a>c 4"),
        ("From,To,Priority\na,b,A\na,b,A\nb,c,E\n", "a>b 2, b>c 1"),
        ("Part,Qty,Step 1,Step 2\np,1,2,0\nq,2,2,0\n", "2>0 3"),
        (
            "Department,Test,Type\n0,1,0\n0,0,1\n2,0,0\n",
            "Department>Test 1, Test>Type 1, Type>Department 2",
        ),
        ("Poste 1,Poste 2,Proximité\np,q,A\nq,r,I\n", "p>q 16, q>r 4"),
    ],
)
def test_names_and_numbers_that_look_like_something_else(write, text, expected):
    assert named_flows(rl.read_flows(write(text))) == stated(expected)


def test_a_list_of_unit_costs_gives_one_cost_for_each_pair(write):
    costs = "From,To,Flow,Unit cost\nSaw,Mill,9,2\nSaw,Paint,9,3\nPaint,Mill,9,1\nSaw,Mill,5,2\n"
    flows = rl.read_flows(write(CHART), unit_costs=write(costs, "costs.csv"))
    assert named_flows(flows) == stated("Saw>Mill 8, Saw>Paint 3, Mill>Paint 7")
    assert "The unit costs are in A1:D5 of costs.csv." in flows.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("From,To,Trips,Cost\nSaw,Mill,4,2\n", "is the table of flows itself"),
        (CHART + "\nDistances\n" + DISTANCES, "found no unit costs"),
    ],
)
def test_not_just_any_table_in_the_flows_file_is_the_unit_costs(write, text, message):
    with pytest.raises(rl.InputError, match=message):
        rl.read_flows(write(text), unit_costs=write(text))
