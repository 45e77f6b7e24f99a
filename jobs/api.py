from django.http import FileResponse, Http404
from django.http.response import HttpResponseBase
from django_scopes import scope, scopes_disabled
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api import ApiView
from accounts.models import Permission
from jobs import problems
from jobs.models import Job


class AcceptedSerializer(serializers.Serializer):
    job = serializers.UUIDField()


class ProblemSerializer(serializers.Serializer):
    file = serializers.CharField(allow_null=True)
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True)
    severity = serializers.CharField()
    message = serializers.CharField()


class JobSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    state = serializers.ChoiceField(Job.State.values)
    progress = serializers.FloatField(min_value=0, max_value=1)
    problems = ProblemSerializer(many=True)


def accepted(job: Job) -> Response:
    return Response({"job": job.pk}, status=202, headers={"Retry-After": "1"})


def document_response(outcome: FileResponse | Job) -> HttpResponseBase:
    if not isinstance(outcome, Job):
        return outcome
    if outcome.state != Job.State.FAILED:
        return accepted(outcome)
    shown = problems.shown(outcome.problems)
    return Response({"detail": shown[0]["message"], "problems": shown}, status=409)


def _state(steps: list[Job]) -> str:
    if not steps[0].finished:
        return steps[0].state
    if not all(step.finished for step in steps):
        return Job.State.RUNNING
    return Job.State.FAILED if any(s.state == Job.State.FAILED for s in steps) else Job.State.DONE


class JobApi(ApiView):
    @extend_schema(responses=JobSerializer)
    def get(self, request: Request, pk: str) -> Response:
        """A job's state. An import is `done` once the years that it changed are current again."""
        with scopes_disabled():
            job = Job.objects.filter(pk=pk).select_related("organisation").first()
        if job is None:
            raise Http404
        membership = self.admit(job.organisation.slug, Permission.VIEW, None)
        with scope(organisation=job.organisation):
            steps = job.with_follow_ups()
        # Problems quote records, which may be of sites that this member may not see.
        may_read = job.user_id == self.user.pk or Permission.VIEW_ALL in membership.permissions
        return Response(
            {
                "id": job.pk,
                "state": _state(steps),
                "progress": sum(step.progress for step in steps) / len(steps),
                "problems": problems.shown(p for step in steps for p in step.problems if may_read),
            }
        )
