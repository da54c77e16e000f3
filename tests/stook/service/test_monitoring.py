import json
import re
import shutil
import subprocess
import time
from pathlib import Path

import httpx
import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families

from stook.service.logs import EVENTS
from stook.sources.manage import set_paused
from store import sources
from tests.support.installation import ROOT
from tests.support.repository import Reply


def test_dashboards_name_only_what_is_really_emitted(install, new_repository, new_server):
    hook = new_server(lambda asked: Reply())
    app, repo = install(webhook=hook.url), new_repository(3, page_size=100)
    app.add(repo, schedule="@daily")
    logged = []

    def run(status, *options):
        logged.extend(
            map(
                json.loads,
                app.cli("harvest", "s", *options, status=status, log_format="json").stderr.splitlines(),
            )
        )

    repo.fault = lambda asked, reply: Reply(b"", 503)
    run(1)
    repo.fault = lambda asked, reply: repo.error("noRecordsMatch")
    run(0)
    repo.fault = lambda asked, reply: None
    run(0, "--full")
    for number in range(100):
        repo.put(f"bad{number}", "<odd/>")
    run(0)
    repo.entries = []
    run(3, "--full")
    fields = {line["event"]: line.keys() for line in logged}
    assert all(
        line["source"] == "s" and line["run"] and line["level"] and line["timestamp"].endswith("Z")
        for line in logged
    )
    assert all(set(EVENTS[event]) <= keys for event, keys in fields.items())
    assert {
        "run.started",
        "run.progress",
        "request.retried",
        "record.quarantined",
        "run.held",
        "run.failed",
        "run.finished",
    } <= fields.keys()
    assert sum(line["event"] == "record.quarantined" for line in logged) == 20
    assert [json.loads(asked.body)["event"] for asked in hook.asked] == [
        "run.failed",
        "run.empty",
        "run.recovered",
        "run.degraded",
        "run.held",
    ]

    server = app.serve()
    assert httpx.get(server.url + "/healthz").json() == {"status": "ok"}
    samples = [
        s
        for family in text_string_to_metric_families(httpx.get(server.url + "/metrics").text)
        for s in family.samples
    ]
    assert ("stook_quarantined_records", {"source": "s"}, 100) in [sample[:3] for sample in samples]
    folder = ROOT / "docs/monitoring"
    queries = [
        target["expr"]
        for panel in json.loads((folder / "dashboard.json").read_text())["panels"]
        for target in panel["targets"]
    ]
    queries += re.findall(r"expr: (.*)", (folder / "alerts.yml").read_text())
    for query in queries:
        metrics = set(re.findall(r"stook_\w+", query))
        events = [event for named in re.findall(r'event=~?"(.*?)"', query) for event in named.split("|")]
        labels = {
            label for group in re.findall(r"(?:by|on) \((.*?)\)", query) for label in group.split(", ")
        } | set(re.findall(r"{{\.(\w+)", query))
        own = [sample for sample in samples if sample.name in metrics]
        assert (metrics or events) and metrics == {sample.name for sample in own}
        assert (
            all(labels <= fields[event] for event in events)
            if events
            else labels <= {name for sample in own for name in sample.labels}
        )
        assert {word for named in re.findall(r'health=~?"(.*?)"', query) for word in named.split("|")} <= {
            s.labels.get("health") for s in own
        }


def test_each_alert_fires_for_its_trouble_alone():
    promtool = shutil.which("promtool") or pytest.skip("promtool is not installed")
    cases = Path(__file__).with_name("alert_cases.yml")
    alerts = re.findall(r"- alert: (\w+)", (ROOT / "docs/monitoring/alerts.yml").read_text())
    assert set(alerts) == set(re.findall(r"alertname: (\w+)", cases.read_text()))
    for command in (["test", "rules", cases], ["check", "config", ROOT / "docs/monitoring/prometheus.yml"]):
        done = subprocess.run([promtool, *command], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr


def test_the_monitoring_profile_joins_the_logs_to_the_dashboard():
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    folder = ROOT / "docs/monitoring"
    shipping = (folder / "config.alloy").read_text()
    label, value = re.search(r'values = \["(.*)=(.*)"\]', shipping).groups()
    assert all(services[name]["labels"][label] == value for name in ("stook", "worker"))
    mounted = [volume.split(":")[:2] for volume in services["alloy"]["volumes"]]
    assert ["./docs/monitoring/config.alloy", services["alloy"]["command"][-1]] in mounted
    sources = yaml.safe_load((folder / "grafana-datasource.yml").read_text())["datasources"]
    urls = {source["type"]: source["url"] for source in sources}
    assert f'url = "{urls["loki"]}/loki/api/v1/push"' in shipping
    assert all(services[httpx.URL(url).host]["profiles"] == ["monitoring"] for url in urls.values())
    job = re.search(r'"job" = (".*")', shipping)[1]
    panels = json.loads((folder / "dashboard.json").read_text())["panels"]
    queries = [t["expr"] for p in panels if p["datasource"]["type"] == "loki" for t in p["targets"]]
    assert len(queries) == 3 and all(f"{{job={job}}}" in query for query in queries)


def test_status_suits_a_monitoring_check(lite, repo):
    source = lite.add(repo, schedule="@hourly")
    lite.harvest()
    assert lite.json("status")[0]["health"] == "ok"
    with lite.db.write() as connection:
        sources.change(connection, source.id, last_success=time.time() - 3 * 3600)
    assert lite.json("status", status=1)[0]["health"] == "stale"
    repo.fault = lambda asked, reply: Reply(b"", 404)
    lite.harvest()
    assert lite.json("status", status=1)[0]["health"] == "failing"
    set_paused(lite, "s", paused=True)
    assert lite.json("status")[0]["health"] == "paused"
