"""Real processes, and the ways in which a test gets at them from outside."""

import json
import os
import signal
import subprocess
import sys
from contextlib import closing, contextmanager, suppress

import psycopg
import redis

from tests.faults.companies import Company
from tests.servers import ROOT, Server, free_port, wait_until

THREADS = 3
RECOVERY_SECONDS = 2


class Installation(Server):
    """What both sizes share: organisations, and a storage that obeys flag files."""

    def __init__(self, folder, environment, companies):
        own = {
            "DJANGO_SETTINGS_MODULE": "tests.faults.settings",
            "JANGBU_RECOVERY_SECONDS": str(RECOVERY_SECONDS),
            "JANGBU_WORKER_THREADS": str(THREADS),
            "PYTHONPATH": str(ROOT),
        }
        super().__init__(folder, own | environment)
        keys = folder / "keys.json"
        founding = [sys.executable, "-m", "tests.faults.founding", str(companies), keys]
        subprocess.run(founding, env=self.environment, check=True)
        self._unused = json.loads(keys.read_text())
        self.files = folder / "data" / "files"

    def new_company(self):
        return Company(self, *self._unused.popitem())

    def company_with_a_run(self):
        company = self.new_company()
        company.imported(company.start_import())
        return company

    @contextmanager
    def flag(self, name):
        (self.folder / name).touch()
        try:
            yield
        finally:
            (self.folder / name).unlink(missing_ok=True)

    @contextmanager
    def holding(self, place):
        """Gives a function that waits until a process is held there, and gives its pid."""
        earlier = set(self.folder.glob("held.*"))

        def pid():
            [held] = wait_until(lambda: set(self.folder.glob(f"held.{place}.*")) - earlier)
            return int(held.suffix[1:])

        try:
            with self.flag(f"hold.{place}"):
                yield pid
        finally:
            for held in set(self.folder.glob(f"held.{place}.*")) - earlier:
                held.unlink()

    @contextmanager
    def paused(self, pid):
        os.kill(pid, signal.SIGSTOP)
        try:
            yield
        finally:
            os.kill(pid, signal.SIGCONT)

    def wait_for_log(self, text):
        wait_until(lambda: text in self.log.read_text())


class Large(Installation):
    """`jangbu web`, `beat` and workers, with a PostgreSQL database and a Redis of their own."""

    def __init__(self, folder, environment, companies):
        self.redis_port = free_port()
        redis_url = f"redis://127.0.0.1:{self.redis_port}/0"
        super().__init__(folder, environment | {"REDIS_URL": redis_url}, companies)
        self.redis = redis.Redis.from_url(redis_url)
        self.database_url = environment["DATABASE_URL"]
        self.workers, self.others = [], []

    def start(self):
        self.start_redis()
        self.process = self.spawn("web", "--port", str(self.port))
        self.others += [self.process, self.spawn("beat")]
        self.keep_workers(1)
        wait_until(self._healthy)

    def stop(self):
        for process in (*self.workers, *self.others):
            process.kill()
            process.wait()

    # Workers

    def listening(self):
        """How many workers are asking Redis for a message."""
        return sum(client["cmd"] == "brpop" for client in self.redis.client_list())

    def add_worker(self):
        self.workers.append(self.spawn("worker"))

    def keep_workers(self, count):
        while len(self.workers) > count:
            self.kill(self.workers[-1].pid)
        while len(self.workers) < count:
            self.add_worker()
        wait_until(lambda: self.listening() == count)

    def kill(self, pid):
        [worker] = [each for each in self.workers if each.pid == pid]
        self.workers.remove(worker)
        worker.kill()
        worker.wait()

    # Redis

    def start_redis(self):
        address = ["--bind", "127.0.0.1", "--port", str(self.redis_port)]
        self.redis_process = subprocess.Popen(
            ["redis-server", *address, "--save", ""], cwd=self.folder, stdout=subprocess.DEVNULL
        )
        self.others.append(self.redis_process)

        def answers():
            with suppress(redis.ConnectionError):
                return self.redis.ping()

        wait_until(answers)

    @contextmanager
    def without_redis(self):
        """It comes back empty."""
        self.redis_process.kill()
        self.redis_process.wait()
        try:
            yield
        finally:
            self.start_redis()

    def deliver_each_message_twice(self):
        self.redis.lpush("celery", *self.redis.lrange("celery", 0, -1))

    # PostgreSQL

    def sql(self, statement, *params):
        with psycopg.connect(self.database_url, autocommit=True) as connection:
            cursor = connection.execute(statement, params or None)
            return cursor.fetchall() if cursor.description else None

    def job(self, job):
        return self.sql("SELECT state, attempts FROM jobs_job WHERE id = %s", job)[0]

    def files_of(self, company, folder):
        [(pk,)] = self.sql("SELECT id FROM accounts_organisation WHERE slug = %s", company.slug)
        pattern = f"*/*/{pk}-*" if folder == "documents" else f"{pk}/*/*"
        return list((self.files / folder).glob(pattern))

    def wait_until_idle(self):
        wait_until(lambda: not self.sql("SELECT 1 FROM jobs_job WHERE finished_at IS NULL"))

    @contextmanager
    def _locking(self, statement):
        with closing(psycopg.connect(self.database_url)) as connection:
            connection.execute(statement)
            waiting = "SELECT pid FROM pg_stat_activity WHERE %s = ANY(pg_blocking_pids(pid))"

            def blocked(count=1):
                def sessions():
                    found = self.sql(waiting, connection.info.backend_pid)
                    return len(found) >= count and [pid for (pid,) in found]

                return wait_until(sessions)

            yield blocked

    def holding_imports(self):
        """An import waits with its records written and not committed.

        Like the next two, this gives a function that waits for that, and returns the sessions.
        """
        return self._locking("LOCK jobs_job_follow_ups IN SHARE MODE")

    def holding_runs(self):
        """A run waits with its files written and its row saved, before it is made current."""
        return self._locking("LOCK ledger_summary IN SHARE MODE")

    def holding_years(self, company):
        """Only this organisation's runs wait."""
        return self._locking(
            f"""SELECT 1 FROM ledger_reportingyear y, accounts_organisation o
                WHERE o.id = organisation_id AND slug = '{company.slug}' FOR SHARE OF y"""
        )

    @contextmanager
    def holding_the_end_of_imports(self):
        """An import has committed, and waits to be marked as done."""
        self.sql(
            """CREATE FUNCTION wait_for_test() RETURNS trigger LANGUAGE plpgsql
               AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END';
               CREATE TRIGGER wait_for_test BEFORE UPDATE ON jobs_job FOR EACH ROW
               WHEN (NEW.state = 'done' AND NEW.kind = 'import.save')
               EXECUTE FUNCTION wait_for_test()"""
        )
        try:
            with self._locking("SELECT pg_advisory_xact_lock(1)") as blocked:
                yield blocked
        finally:
            self.sql("DROP FUNCTION wait_for_test CASCADE")

    def drop(self, sessions):
        self.sql(
            "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity"
            " WHERE pid = ANY(%s) AND datname = current_database()",
            sessions,
        )

    @contextmanager
    def without_database(self):
        """This installation's own database drops its sessions and admits no new ones."""
        [(name,)] = self.sql("SELECT current_database()")
        with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as server:
            server.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
            try:
                server.execute(
                    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = %s",
                    [name],
                )
                yield
            finally:
                server.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
