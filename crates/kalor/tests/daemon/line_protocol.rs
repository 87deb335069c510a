//! The live feed answers so that Telegraf drops only what can never be stored.

use std::io::Write;

use kalor_store::{Origin, Store};
use serde_json::{Value, json};

use crate::harness::{Daemon, case};

fn write(daemon: &Daemon, query: &str, body: impl Into<Vec<u8>>) -> (u16, Value) {
    let response = daemon.client.post(format!("{}/api/v2/write?{query}", daemon.url)).body(body.into()).send().unwrap();
    (response.status().as_u16(), response.json().unwrap_or_default())
}

fn gzip(text: &str) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

fn stored(daemon: &Daemon) -> Value {
    let readings = daemon.list("/units/rig/readings?tag=WATER IN", "readings");
    readings.iter().map(|reading| reading["value"].clone()).collect()
}

#[test]
fn a_batch_as_telegraf_sends_it_comes_out_as_kpis() {
    let daemon = Daemon::start(&case("double-pipe/plant.toml"));
    let batch = "opcua,host=a WATER\\ FLOW=68i,WATER\\ IN=35,WATER\\ OUT=75,FAN=1 1704067200000000000\n\
                 mqtt,tag=OIL\\ IN value=110 1704067200000000000\nOIL\\ OUT value=75 1704067200000000000\n";
    for _ in 0..2 {
        assert_eq!(write(&daemon, "org=any&bucket=rig", gzip(batch)).0, 204);
    }
    daemon.settle();
    assert!((daemon.points("double-pipe", "kpi=u")[0]["u"].as_f64().unwrap() - 320.0).abs() < 1.0);
    let imports = daemon.list("/units/rig/imports?source=line_protocol", "imports");
    assert_eq!(json!([imports[0]["unchanged"], imports[1]["accepted"]]), json!([5, 5]));
    assert_eq!(daemon.log().matches("`FAN`").count(), 1);
}

#[test]
fn good_lines_are_stored_before_a_refusal_and_a_wrong_bucket_is_kept_by_the_sender() {
    let daemon = Daemon::start(&case("double-pipe/plant.toml"));
    let good = "m WATER\\ IN=35 1704067200\n";
    let partial = format!("m OIL\\ IN=\"Bad Input\" 1704067200\nnonsense\n{good}");
    let cut = gzip(good).split_last_chunk::<6>().unwrap().0.to_vec();
    for (query, body, status, code, words) in [
        ("bucket=rigg", good.into(), 403, "forbidden", "did you mean `rig`"),
        ("org=any", good.into(), 403, "forbidden", "`bucket`"),
        ("bucket=rig&precision=h", good.into(), 400, "invalid", "precision"),
        ("bucket=rig&precision=s", cut, 400, "invalid", "cut short"),
        ("bucket=rig", good.into(), 422, "unprocessable entity", "check `precision`"),
        ("bucket=rig", "m WATER\\ INN=1".into(), 422, "unprocessable entity", "did you mean `WATER IN`"),
        ("bucket=rig", gzip(&"m".repeat(20 << 20)), 413, "request too large", "line 1"),
    ] {
        let (given, error) = write(&daemon, query, body);
        let message = error["message"].as_str().unwrap_or_default();
        assert!(given == status && error["code"] == code && message.contains(words), "{query}: {given} {error}");
    }
    assert_eq!(write(&daemon, "bucket=rig", "").0, 204);
    assert_eq!(daemon.get("/units/rig/imports")["imports"], json!([]));

    let (status, error) = write(&daemon, "bucket=rig&precision=s", partial);
    assert!(status == 422 && error["message"].as_str().unwrap().contains("stored; line 2, `nonsense`"), "{error}");
    assert_eq!(stored(&daemon), json!([35.0]));
}

#[test]
fn a_unit_that_another_import_holds_asks_for_the_batch_again() {
    let text = case("double-pipe/plant.toml");
    let (daemon, plant) = (Daemon::start(&text), kalor_plant::Plant::parse(&text).unwrap());
    let send = || write(&daemon, "bucket=rig&precision=s", "m WATER\\ IN=35 1704067200");
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let store = runtime.block_on(Store::open(daemon.database.as_ref().unwrap().url())).unwrap();
    let origin = Origin { by: "test".to_owned(), source: "upload".to_owned(), name: None };
    let import = runtime.block_on(store.begin_import(&plant.units[0], &origin)).unwrap();
    // One waits in Postgres, and the other for its turn in the daemon.
    let answers = std::thread::scope(|scope| [scope.spawn(send), scope.spawn(send)].map(|sent| sent.join().unwrap()));
    for (status, error) in answers {
        assert!(status == 503 && error["message"].as_str().unwrap().contains("busy"), "{error}");
    }
    runtime.block_on(import.commit()).unwrap();
    assert_eq!((send().0, stored(&daemon)), (204, json!([35.0])));
    runtime.block_on(store.close());
}
