"""A carrier with shipments, and its customers' side of the protocol.

For Hanbit, S1 is 10 t × 300 km × 80 g = 240 kg, a hub's 10 t × 2 kg = 20 kg, and
10 t × 100 km on trucks that burn 1,000 L × 3.2 kg for 20,000 tkm = 160 kg. S2 is 2 t × 50 km ×
80 g = 8 kg, then a pipeline's 2 t × 100 km × 10 g = 2 kg.
"""

import base64

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client as Browser

from exchange.models import Client
from jobs.models import Job

CATEGORIES = """\
category,mode,hub_type,wtw_intensity,ttw_intensity,intensity_unit,data_quality,distance_type
Trunk,road,,80,60,g_per_tkm,primary,sfd
Depot,hub,warehouse,2,1.5,kg_per_t,modelled,
Own trucks,road,,,,,,
Pipe,pipeline,,10,0,g_per_tkm,primary,sfd
Secret line,rail,,20,15,g_per_tkm,primary,sfd
"""
ENERGY = """date,category,fuel,quantity,unit,wtw_kg_per_unit,ttw_kg_per_unit
2025,Own trucks,diesel,1000,L,3.2,2.5
"""
ACTIVITY = "date,category,total_activity\n2025,Own trucks,20000\n"
PLACES = """place,latitude,longitude,country
North yard,37.5,127.0,KR
Mid yard,36.0,128.0,KR
South yard,35.4,128.5,KR
"""
SHIPMENTS = """\
shipment,date,mode,origin,destination,mass_t,distance_km,category,customer,vehicle_class
S1,2025-03-04,road,North yard,Mid yard,10,300,Trunk,Hanbit,
S1,2025-03-04,hub,Mid yard,,10,,Depot,Hanbit,
S1,2025-03-05,road,Mid yard,South yard,10,100,Own trucks,Hanbit,
S2,2025-04-01,road,,,2,50,Trunk,Hanbit,
S2,2025-04-01,pipeline,,,2,100,Pipe,Hanbit,
S3,2025-05,rail,North yard,South yard,0.00000004,400,,han bit,
S4,2025-05-02,rail,North yard,South yard,30,400,Secret line,Rival,
"""
FILES = (PLACES, CATEGORIES, ENERGY, ACTIVITY, SHIPMENTS)


def stock(office, *files):
    uploads = [SimpleUploadedFile(f"{n}.csv", f.encode()) for n, f in enumerate(files or FILES)]
    job = office.manager.submit("api-imports", file=uploads).json()["job"]
    office.work()
    assert Job.objects.get(pk=job).state == "done"


def basic(name, secret):
    return "Basic " + base64.b64encode(f"{name}:{secret}".encode()).decode()


class Customer(Browser):
    def __init__(self, name):
        super().__init__(enforce_csrf_checks=True)
        self.record = Client(customer=name)
        self.secret = self.record.issue()
        self.token = self.ask_for_token().json()["access_token"]
        self.defaults["HTTP_AUTHORIZATION"] = f"Bearer {self.token}"

    def ask_for_token(self, secret=None, body="grant_type=client_credentials"):
        header = {"Authorization": basic(self.record.client_id, secret or self.secret)}
        return self.post("/auth/token", body, "application/x-www-form-urlencoded", headers=header)

    def listed(self, path="/2/footprints", **query):
        response = self.get(path, query)
        assert response.status_code == 200, response.content
        return response.json()["data"]

    def of_kind(self, kind):
        """Footprints by the id in their product's URN."""
        prefix = f"urn:pathfinder:product:customcode:vendor-assigned:{kind}:"
        return {
            each["productIds"][0].removeprefix(prefix): each
            for each in self.listed()
            if each["productIds"][0].startswith(prefix)
        }


def data_of(footprint):
    (extension,) = footprint["extensions"]
    return extension["data"]


def next_link(response):
    if "Link" not in response:
        return None
    url, relation = response["Link"].split("; ")
    assert relation == 'rel="next"'
    return url.strip("<>")
