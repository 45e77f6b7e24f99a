from logistics import maps


def test_a_long_name_is_drawn_as_its_code():
    route = {
        "mode": "air",
        "via": None,
        "origin_name": "Busan (KRPUS)",
        "origin_latitude": 35.1,
        "origin_longitude": 129.0,
        "destination_name": "Frankfurt am Main International Airport (FRA)",
        "destination_latitude": 50.0,
        "destination_longitude": 8.6,
    }
    svg = maps.drawn([route])["svg"]
    assert ">Busan (KRPUS)</text>" in svg
    assert ">FRA</text>" in svg
