import datetime

import pytest
from django.core.cache import cache
from django.urls import reverse
from django.utils import timezone

from intake.messages import Refusal
from jobs import broker, heartbeat, services, turns
from jobs.models import Job
from tests.offices import Office


@pytest.fixture
def done():
    return []


@pytest.fixture
def note(office, done):
    def handle(job):
        if error := {
            "refuse": Refusal("Too {what}.", what="cold"),
            "crash": KeyError("secret"),
            "full": OSError(28, "No space left on device", "/secret"),
        }.get(job.params["text"]):
            raise error
        done.append(job.params["text"])

    yield services.kind("test.note", "Noting")(handle)
    del services.KINDS["test.note"]


def orphan(job, attempts):
    earlier = timezone.now() - datetime.timedelta(minutes=5)
    Job.objects.filter(pk=job.pk).update(state="running", started_at=earlier, attempts=attempts)
    job.refresh_from_db()
    cache.set("listening-since", earlier.timestamp())


def test_a_job_that_is_delivered_twice_runs_once(note, done):
    job = note.enqueue("lane", text="a")
    services.run(job.pk)
    services.run(job.pk)
    assert done == ["a"]


def test_a_lane_runs_in_order_and_does_not_hold_up_another(note, done):
    first, second = note.enqueue("lane", text="1"), note.enqueue("lane", text="2")
    elsewhere = note.enqueue("other", text="x")
    for job in (second, elsewhere, first, second):
        services.run(job.pk)
    assert done == ["x", "1", "2"]


def test_the_same_request_joins_a_waiting_job_but_not_a_started_one(note, done):
    job = note.enqueue("lane", delay=60, text="a")
    services.run(job.pk)
    assert done == []
    assert note.enqueue("lane", text="a") == job
    services.run(job.pk)
    assert done == ["a"]
    assert note.enqueue("lane", text="a") != job


@pytest.mark.parametrize(
    ("text", "said"), [("refuse", "Too cold."), ("crash", "unexpectedly (KeyError)")]
)
def test_a_failure_is_visible_through_the_api(note, manager, text, said):
    job = note.enqueue("lane", text=text)
    services.run(job.pk)
    answer = manager.get(reverse("api-job", args=[job.pk])).json()
    assert answer["state"] == "failed"
    assert said in answer["problems"][0]["message"]
    assert "secret" not in str(answer)


def test_a_job_whose_worker_died_is_run_again(note, done, office):
    orphan(note.enqueue("lane", text="a"), attempts=1)
    services.recover()
    office.work()
    assert done == ["a"]


def test_a_job_that_is_still_beating_is_left_alone(note):
    job = note.enqueue("lane", text="a")
    orphan(job, attempts=1)
    with heartbeat.beating_for(job):
        pass  # Its last beat stays in the cache, where another worker would find it.
    services.recover()
    assert Job.objects.get().state == "running"


def test_a_worker_does_not_give_up_its_own_job_for_a_late_beat(note):
    job = note.enqueue("lane", text="a")
    with heartbeat.beating_for(job):
        cache.clear()
        orphan(job, attempts=0)
        services.recover()
    assert Job.objects.get().state == "running"


def test_no_job_is_given_up_for_dead_just_after_the_cache_was_emptied(note):
    orphan(note.enqueue("lane", text="a"), attempts=1)
    cache.clear()
    services.recover()
    assert Job.objects.get().state == "running"


def test_a_job_that_keeps_killing_its_worker_fails(note):
    orphan(note.enqueue("lane", text="a"), attempts=3)
    services.recover()
    job = Job.objects.get()
    assert job.state == "failed"
    assert "세 번 중단" in job.problems[0]["message"]["ko"]


def test_health_needs_a_worker(manager):
    response = manager.get(reverse("health"))
    assert (response.status_code, response.json()) == (503, {"database": True, "worker": False})


def test_a_burst_sends_one_message_and_a_worker_sets_an_alarm_for_it(
    note, done, monkeypatch, django_capture_on_commit_callbacks
):
    alarms = []
    monkeypatch.setattr(broker, "announce_in", alarms.append)
    with django_capture_on_commit_callbacks() as messages:
        for _ in range(3):
            note.enqueue("lane", delay=10, text="a")
    assert len(messages) == 1
    services.run_next()
    assert (done, alarms) == ([], [pytest.approx(10, abs=5)])


def test_a_job_that_waits_to_be_tried_again_keeps_its_place(note, done, office):
    first, second = note.enqueue("lane", text="full"), note.enqueue("lane", text="2")
    services.run(first.pk)
    assert turns.waiting(None) == []
    assert not services.run(second.pk)
    office.work()
    first.refresh_from_db()
    assert (first.state, first.attempts, done) == ("failed", 3, ["2"])
    assert "(No space left on device)" in first.problems[0]["message"]["en"]
    assert "secret" not in str(first.problems)


def test_organisations_take_turns(note, done):
    for lane in "123":
        note.enqueue(lane, text="many")
    with Office("small").scope():
        note.enqueue("1", text="one")
    for _ in range(4):
        services.run_next()
    assert done == ["many", "one", "many", "many"]


def test_a_thread_is_kept_free_only_if_there_is_another_organisation(office):
    assert turns.share_of(3) is None
    Office("other")
    assert [turns.share_of(threads) for threads in (1, 2, 3, 9)] == [None, None, 2, 8]
