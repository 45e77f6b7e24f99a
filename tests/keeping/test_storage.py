import errno
from contextlib import nullcontext

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage, storages

from config import storage
from jobs.models import Document
from keeping import files


def use(settings, url):
    settings.STORAGES = settings.STORAGES | {"default": storage.backend(url)}


@pytest.mark.parametrize("in_bucket", [False, True])
def test_a_bucket_behaves_as_the_data_folder_does(in_bucket, settings):
    from tests.keeping.buckets import bucket

    with bucket() if in_bucket else nullcontext("") as url:
        use(settings, url)
        assert list(files.stored()) == []
        with pytest.raises(FileNotFoundError):
            default_storage.open("runs/1/a")
        names = [default_storage.save("runs/1/a", ContentFile(text)) for text in (b"one", b"two")]
        assert list(files.stored()) == names and names[0] == "runs/1/a" != names[1]
        with default_storage.open("runs/1/a", "rb") as file:
            default_storage.delete("runs/1/a")
            assert (file.read(), file.size) == (b"one", 3)
        default_storage.delete("runs/1/a")
        field = Document(file=names[1]).file
        for _ in range(2):
            with field.open("rb") as file:
                assert file.read() == b"two"
        assert default_storage.listdir("runs/1")[1] == [names[1].removeprefix("runs/1/")]
        if in_bucket:
            use(settings, url.replace("@", "@another"))
            with pytest.raises(OSError, match="NoSuchBucket") as raised:
                default_storage.open(names[1])
            assert raised.value.errno == errno.EIO


def test_a_file_in_the_data_folder_is_whole_or_absent(settings):
    class Failing(ContentFile):
        def chunks(self):
            yield b"half"
            assert list(files.stored()) == []
            raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(OSError, match="No space"):
        default_storage.save("runs/a", Failing(b""))
    assert list((settings.MEDIA_ROOT / "runs").iterdir()) == []
    default_storage.save("runs/a", ContentFile(b"first"))
    assert storages["default"]._save("runs/a", ContentFile(b"at the same moment")) != "runs/a"
    assert (settings.MEDIA_ROOT / "runs" / "a").read_bytes() == b"first"


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("s3://bucket", "needs either KEY:SECRET@"),
        ("s3://key@bucket", "needs either KEY:SECRET@"),
        ("s3://key:hush@bucket?credentials=ambient", "needs either KEY:SECRET@"),
        ("s3://key:hush/hush@bucket", "as %2F"),
        ("https://key:hush@bucket", "must be like"),
        ("s3://key:hush@bucket?endpoint=example.invalid", "needs an endpoint"),
        ("s3://key:hush@bucket?endpiont=https://example.invalid", "takes only these options"),
    ],
)
def test_a_wrong_address_is_refused_without_showing_its_secret(url, words):
    with pytest.raises(SystemExit, match=words) as raised:
        storage.backend(url)
    assert "hush" not in str(raised.value)


def test_keys_are_left_to_the_environment_only_on_request():
    options = storage.backend("s3://bucket/a/b/?credentials=ambient")["OPTIONS"]
    assert (options["access_key"], options["location"]) == (None, "a/b")
