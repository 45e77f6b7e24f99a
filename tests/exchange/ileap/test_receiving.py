import json

import pytest

from intake.models import ImportBatch
from ledger.models import ReportingYear
from logistics.models import Category, Leg
from tests.exchange.ileap.carriers import stock
from tests.exchange.ileap.deliveries import deliver, footprint, ledger, shipment, tce, toc
from tests.offices import Office, text_of

HEAD = "shipment,date,mode,mass_t,distance_km,carrier,site\n"


def test_a_carriers_figure_replaces_the_default_once_and_can_be_undone(office, manager):
    stock(office, HEAD + "S1,2025-03-01,road,9,280,,Plant\nS1,2025-03-02,rail,9,100,,Plant\n")
    Leg.objects.filter(mode="road").update(external_id="erp-1")
    before, road = ledger(), Leg.objects.get(mode="road")
    assert "0 added, 1 in place of earlier ones" in deliver(manager, toc(), shipment("s 1"))
    assert ledger() == [before[0], ("S1", "road", 270, "primary")]
    replaced = Leg.objects.get(mode="road")
    assert (replaced.pk, replaced.site, replaced.date) == (road.pk, road.site, road.date)
    assert replaced.external_id == "erp-1"
    assert "blue.json" in text_of(manager.open("line", 2025, "freight", road.pk))
    assert "1 there already" in deliver(manager, toc(), shipment("S1"))
    deliver(manager, toc(), shipment("S1", tce(co2eWTW="301.5")))
    assert ledger() == [before[0], ("S1", "road", 301.5, "primary")]
    for batch in ImportBatch.objects.filter(name="blue.json", state="saved"):
        assert "blue.json" in text_of(manager.open("upload", batch.upload))
        manager.submit("import-undo", batch.pk)
        office.work()
    assert ledger() == before
    assert not Category.objects.exists()


def test_sending_our_own_file_again_does_not_bring_the_replaced_leg_back_beside_it(office, manager):
    ours = "shipment,date,mode,teu,distance_km\nS1,2025-03-01,road,1,280\n"
    stock(office, ours)
    deliver(manager, toc(), shipment("S1"))
    stock(office, ours + "\n")
    assert len(ledger()) == 1


def test_shipments_that_may_be_ours_under_other_numbers_are_pointed_out(office, manager):
    stock(office, HEAD + ",2025-03-01,road,10,300,Blue Line,\n")
    assert "1 of your own legs with Blue Line match none" in deliver(manager, toc(), shipment("S1"))


def test_a_finer_chain_replaces_one_coarse_leg_and_each_tce_keeps_its_quality(office, manager):
    stock(office, HEAD + "S1,2025-03-01,road,10,600,Blue Line,\n")
    hub = {"hocId": "h", "hubType": "Warehouse", "co2eIntensityThroughput": "tonnes"}
    hoc = footprint(hub | {"co2eIntensityWTW": "2", "co2eIntensityTTW": "1"}, 0)
    stop = tce("b", tocId=None, hocId="h", distance={"actual": "0"}, co2eWTW="20", co2eTTW="10")
    chain = shipment("S1", tce(), stop, tce("c", tocId="mixed", co2eWTW="333"), primary=70)
    hoc["comment"] = "Data quality: default."
    deliver(manager, chain, toc(), toc("mixed", primary=56.1), hoc)
    assert ledger() == [
        ("S1", "hub", 20, "default"),
        ("S1", "road", 270, "primary"),
        ("S1", "road", 333, "modelled"),
    ]
    assert "3 there already" in deliver(manager, chain, toc(), toc("mixed", primary=56.1), hoc)


def test_among_several_legs_only_the_one_that_fits_is_replaced_and_a_doubt_adds_nothing(
    office, manager
):
    legs = ("S1,{},290,", "S1,{},40,", "S2,{},295,", "S2,{},305,", "S3,{},300,Blue Line Co")
    stock(office, HEAD + "".join(leg.format("2025-03-01,road,10") + ",\n" for leg in legs))
    before = ledger()
    page = deliver(manager, toc(), *map(shipment, ("S1", "S2", "S3")))
    assert page.count("It is not clear which of your legs") == 2
    assert ledger() == [before[0], ("S1", "road", 270, "primary"), *before[2:]]


def test_a_toc_alone_serves_the_carriers_legs_and_a_second_one_is_pointed_out(office, manager):
    stock(office, HEAD + "S1,2025-03-01,road,10,100,Blue Line,\nS2,2025-03-01,road,10,100,,\n")
    before = ledger()
    deliver(manager, toc())
    # Its intensity is taken as on actual distance: 10 t × 100 km × 1.05 × 90 g.
    assert ledger() == [("S1", "road", 94.5, "primary"), before[1]]
    assert "Blue Line has several TOCs or HOCs for 2025" in deliver(manager, toc("t26"))


def test_what_carriers_really_send_is_read_and_what_could_be_misread_is_left_out(manager):
    undated = tce(departureAt=None, mass=1e4, prevTceIds=[], transportActivity="3.6801")
    page = deliver(
        manager,
        shipment("lenient", undated, primary=None),
        shipment("new year", tce(departureAt="2024-12-31T16:00:00Z")),
        shipment("revised", id="1", created="2025-05-01T00:00:00Z"),
        shipment("revised", tce(co2eWTW="280"), id="2", precedingPfIds=["1"]),
        shipment("twice", tce("new", co2eWTW="290"), created="2025-06-01T00:00:00Z"),
        shipment("twice", tce("old"), created="2025-05-01T00:00:00Z"),
        shipment("withdrawn", status="Deprecated"),
        shipment("comma", tce(co2eWTW="8,42769")),
        shipment("weightless", tce(mass="0")),
        shipment("upside down", tce(co2eTTW="999")),
        shipment("half", tce(), tce("b", co2eWTW="-1")),
        shipment("shapeless", "text"),
        mode="road",
    )
    assert ledger() == [
        ("lenient", "road", 270, "modelled"),
        ("new year", "road", 270, "primary"),
        ("revised", "road", 280, "primary"),
        ("twice", "road", 290, "primary"),
    ]
    assert Leg.objects.get(shipment="lenient").when == "2025"
    assert page.count("was left out.") == 5
    assert "comma was left out. co2eWTW is “8,42769”" in page


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"shipment,date", "This is not JSON"),
        (b'{"data": [1, {"pcf": 2}]}', "No iLEAP shipment footprint"),
        (json.dumps(shipment("S1")).encode("utf-16"), "Its TOC “t40” is not in the data"),
    ],
)
def test_a_file_that_gives_nothing_says_why(manager, content, cause):
    page = deliver(manager, content=content)
    assert "Nothing was imported" in page and cause in page
    assert not Leg.objects.exists()


def test_a_frozen_year_is_left_as_it_is_and_the_rest_comes_in(office, manager):
    ReportingYear.objects.create(year=2024, status="submitted")
    old = shipment("S0", tce(departureAt="2024-03-04T00:00:00Z"))
    assert "1 left out because their year is frozen" in deliver(manager, toc(), old, shipment("S1"))
    assert [leg.shipment for leg in Leg.objects.all()] == ["S1"]


def test_activity_data_becomes_legs_but_never_displaces_a_footprint(manager):
    def activity(name):
        ends = {"departureAt": "2025-03-04T00:00:00Z", "mass": "5000", "distance": {"sfd": "80"}}
        return {"activityId": name, "consignmentIds": [name], "mode": "Road"} | ends

    deliver(manager, toc(), shipment("S1"), activity("S1"))
    deliver(manager, activity("S1"), activity("S2"))
    assert [line[0] for line in ledger()] == ["S1", "S2"]
    assert ledger()[0] == ("S1", "road", 270, "primary")
    assert Leg.objects.values_list("mass_kg", "distance_km").get(shipment="S2") == (5000, 80)


def test_our_own_footprints_come_back_with_their_figures_and_qualities(hanbit):
    served, shipper = [*hanbit.listed(), *hanbit.listed("/2/ileap/tad")], Office("shipper")
    with shipper.scope():
        assert "The carrier says that S2 is incomplete" in deliver(shipper.manager, *served)
        assert ledger() == [
            ("S1", "hub", 20, "modelled"),
            ("S1", "road", 160, "primary"),
            ("S1", "road", 240, "primary"),
            ("S2", "road", 8, "primary"),
            ("S3", "rail", pytest.approx(0, abs=1e-5), "default"),
        ]
        assert Leg.objects.get(shipment="S3").when == "2025-05"
        assert "5 there already" in deliver(shipper.manager, *served)
