"""Redis as the cache. While it is down, each process makes do with its own memory."""

import logging
import time
from collections.abc import Callable
from typing import Any

import redis
from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache

logger = logging.getLogger(__name__)

PAUSE_SECONDS = 1


def _or_from_memory(name: str) -> Callable[..., Any]:
    def call(self: "Cache", *args: Any, **kwargs: Any) -> Any:
        if time.monotonic() >= Cache.next_try:
            try:
                result = getattr(RedisCache, name)(self, *args, **kwargs)
            except redis.RedisError as error:
                if not Cache.next_try:
                    logger.error("Redis does not answer, so the cache is in memory: %s", error)
                Cache.next_try = time.monotonic() + PAUSE_SECONDS
            else:
                if Cache.next_try:
                    Cache.next_try = 0
                    self.memory.clear()
                return result
        return getattr(self.memory, name)(*args, **kwargs)

    return call


class Cache(RedisCache):
    """Pages and jobs go on without Redis, and limits on guessing and flooding still hold."""

    next_try = 0.0
    memory = LocMemCache("without-redis", {"OPTIONS": {"MAX_ENTRIES": 10_000}})

    add = _or_from_memory("add")
    get = _or_from_memory("get")
    set = _or_from_memory("set")
    touch = _or_from_memory("touch")
    delete = _or_from_memory("delete")
    get_many = _or_from_memory("get_many")
    has_key = _or_from_memory("has_key")
    incr = _or_from_memory("incr")
    set_many = _or_from_memory("set_many")
    delete_many = _or_from_memory("delete_many")
