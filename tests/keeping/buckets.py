"""A mock of S3 on loopback."""

import logging
import secrets
from contextlib import contextmanager

import boto3
from moto.server import ThreadedMotoServer


@contextmanager
def bucket():
    """The JANGBU_STORAGE_URL of a folder in a new bucket."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    try:
        endpoint, name = f"http://127.0.0.1:{server.get_host_and_port()[1]}", secrets.token_hex(8)
        keys = {"aws_access_key_id": "key", "aws_secret_access_key": "se/cret"}
        client = boto3.client("s3", "us-east-1", endpoint_url=endpoint, **keys)
        client.create_bucket(Bucket=name)
        yield f"s3://key:se%2Fcret@{name}/jangbu?endpoint={endpoint}&region=us-east-1"
    finally:
        server.stop()
