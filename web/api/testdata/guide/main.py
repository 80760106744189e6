import json
import os

from meterbook import Meterbook


def connect(key, timeout=60):
    return Meterbook(os.environ["URL"], key, timeout)


def event(event_id, subject):
    return {
        "specversion": "1.0", "source": "gateway", "id": event_id, "type": "request", "subject": subject,
        "time": "2026-04-01T09:00:00Z", "data": {"calls": 31000},
    }


def show(label, value):
    print(label, json.dumps(value))


client = connect(os.environ["KEY"])
events = [event("run-1", "eu/shop"), event("run-2", "unknown")]

show("at first:", client.should_serve("eu/shop"))
for rejection in client.report(events):
    show("rejected:", rejection["index"])
show("over budget:", client.should_serve("eu/shop"))
show("unknown:", client.should_serve("unknown"))
show("in an outage:", client.should_serve("eu/shop"))
show("timed out:", connect("hang", 0.05).should_serve("eu/shop"))
for key in ("wrong", "overloaded"):
    try:
        connect(key).report(events)
    except RuntimeError:
        print("failed:", key)
