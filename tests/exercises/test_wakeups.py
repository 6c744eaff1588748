import asyncio
import os
import subprocess
import sys

import pytest
from django.conf import settings as real_settings

from exercises.live import wakeups
from tests.support.needs import PATIENCE_S, ROOT
from tests.support.server import free_port

_WAKE = "import django; django.setup(); from exercises.live import wakeups; wakeups.wake(42)"


@pytest.mark.cluster
@pytest.mark.skipif(not os.environ.get("REDIS_URL"), reason="runs in the pass that has REDIS_URL")
def test_a_wake_up_crosses_processes_through_the_channel_layer():
    assert "PubSub" in real_settings.CHANNEL_LAYERS["default"]["BACKEND"]

    async def hear():
        heard = asyncio.Queue()
        listening = asyncio.create_task(wakeups.listen(heard.put_nowait))
        await asyncio.to_thread(subprocess.run, [sys.executable, "-c", _WAKE], check=True, cwd=ROOT)
        async with asyncio.timeout(PATIENCE_S):
            while await heard.get() != 42:  # other tests wake their runs too
                pass
        listening.cancel()
        return True

    assert asyncio.run(hear())


def test_a_wake_up_reaches_this_process_while_redis_is_down(settings):
    settings.CHANNEL_LAYERS = {
        "default": {
            "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
            "CONFIG": {"hosts": [f"redis://127.0.0.1:{free_port()}/0"]},
        }
    }

    async def hear():
        heard = asyncio.Queue()
        listening = asyncio.create_task(wakeups.listen(heard.put_nowait))
        await asyncio.sleep(0)
        await asyncio.to_thread(wakeups.wake, 7)
        listening.cancel()
        return await asyncio.wait_for(heard.get(), PATIENCE_S)

    assert asyncio.run(hear()) == 7
