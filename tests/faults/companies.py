"""One organisation's manager at the pages and the API, who knows what the figures should be."""

import html
import io
import itertools
import zipfile

import pytest
import requests
from pypdf import PdfReader

from tests.combustion import oracle
from tests.servers import wait_until

YEAR = 2025
BOILERS = 12


class Company:
    def __init__(self, server, slug, keys):
        self.server, self.slug, self.litres = server, slug, []
        self.http = requests.Session()
        self.http.trust_env = False
        self.http.headers.update(keys)

    @property
    def tonnes(self):
        return oracle.co2e(oracle.burn("diesel", sum(self.litres), YEAR))

    def api(self, path, method="GET", **options):
        url = f"{self.server.url}/api/v1/organisations/{self.slug}/{path}"
        return self.http.request(method, url, timeout=60, **options)

    def page(self, path, status=200):
        response = self.http.get(f"{self.server.url}/o/{self.slug}/{path}", timeout=60)
        assert response.status_code == status
        return html.unescape(response.text)

    def send(self, year=YEAR, months=1):
        """Post the next months' diesel for each boiler. Gives the answer and the litres."""
        month = len(self.litres) // BOILERS + 1
        places = list(itertools.product(range(month, month + months), range(BOILERS)))
        litres = [1000 * m + 7 * boiler for m, boiler in places]
        rows = [
            f"{year}-{m:02},Plant,Boiler {boiler},diesel,{quantity},L\n"
            for (m, boiler), quantity in zip(places, litres, strict=True)
        ]
        content = "".join(["date,site,facility,fuel,quantity,unit\n", *rows])
        return self.api("imports/", "POST", files={"file": (f"{month}.csv", content)}), litres

    def start_import(self, months=1):
        response, self.coming = self.send(months=months)
        assert response.status_code == 202
        return response.json()["job"]

    def start_run(self, year=YEAR):
        return self.api(f"years/{year}/recalculate/", "POST").json()["job"]

    def job(self, job):
        return self.http.get(f"{self.server.url}/api/v1/jobs/{job}/", timeout=60).json()

    def ended(self, job, state="done"):
        """Wait for the job's end, and give its problems' text."""
        wait_until(lambda: self.job(job)["state"] in ("done", "failed"))
        answer = self.job(job)
        assert answer["state"] == state, answer
        return " ".join(problem["message"] for problem in answer["problems"])

    def imported(self, job):
        """The import ends well, and each of its rows is there once."""
        self.ended(job)
        self.litres += self.coming
        self.check_figures(up_to_date=True)
        self.check_records()

    def check_records(self, also=()):
        records = self.api("fuel/?limit=500").json()["results"]
        assert sorted(float(record["quantity"]) for record in records) == [*self.litres, *also]

    def check_figures(self, up_to_date):
        """The current run's totals and its lines are those of the imports that have ended."""
        year = self.api(f"years/{YEAR}/").json()
        tonnes = self.tonnes
        assert (year["totals"]["co2e_t"], year["up_to_date"]) == (pytest.approx(tonnes), up_to_date)
        lines = self.api(f"years/{YEAR}/lines/?limit=500").json()["results"]
        assert len(lines) == len(self.litres)
        assert sum(line["co2e_t"] for line in lines) == pytest.approx(tonnes)

    def document(self, name):
        """The first answer that is not "wait"."""

        def answer():
            response = self.api(f"years/{YEAR}/{name}")
            return response.status_code != 202 and [response]

        return wait_until(answer)[0]

    def check_report(self):
        pages = PdfReader(io.BytesIO(self.document("report.pdf?lang=en").content)).pages
        assert f"emitted {self.tonnes:,.3f} t" in pages[2].extract_text()

    def check_workbook(self):
        with zipfile.ZipFile(io.BytesIO(self.document("workbook.xlsx").content)) as book:
            assert book.testzip() is None
