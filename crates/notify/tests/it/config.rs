use crate::{destinations, open};

const HOOK: &str = "[a]\nwebhook = 'http://127.0.0.1/hidden'\n";
const MAIL: &str = "[a]\nemail = 'desk@example.com'\nfrom = 'kalor@example.com'\n";

fn refusal(text: &str) -> String {
    destinations(text).and_then(|found| found.open()).expect_err(text).to_string()
}

#[test]
fn mistakes_are_explained_without_quoting_secrets() {
    let cases = [
        ("", "webhook = 'http://127.0.0.1/hidden'", "such as [notify.planners]"),
        ("", "[a]\nunits = 'u1'", "exactly one of"),
        ("", "[a]\nwebhook = '127.0.0.1/hidden'", "`webhook` is not a URL"),
        ("", "[a]\nalertmanager = 'ftp://127.0.0.1/hidden'", "`alertmanager` is not a URL"),
        ("", "[a]\nalertmanager = 'http://127.0.0.1'\non = ['firing']", "`on` is only for"),
        (HOOK, "alertmanager = 'http://127.0.0.1'", "exactly one of"),
        (HOOK, "secrte = 'hidden'", "unknown key `secrte`"),
        (HOOK, "secret = { variable = 'hidden' }", "{ env = \"VARIABLE\" }"),
        (
            HOOK,
            "secret = { env = 'KALOR_TEST_NEVER_SET' }",
            "[notify.a]: `secret` is the variable KALOR_TEST_NEVER_SET",
        ),
        (HOOK, "secret = { file = 'no/such/file' }", "cannot read `secret` from no/such/file"),
        (HOOK, "secret = ''", "`secret` is empty"),
        (HOOK, "secret = 'whsec_hidden!'", "not base64"),
        (HOOK, "token = \"hidden\\n\"", "line break"),
        (HOOK, "username = 'kalor'", "go together"),
        (HOOK, "tls = 'starttls'", "`tls` is only for e-mail"),
        (HOOK, "ca_file = 'Cargo.toml'", "holds no PEM certificate"),
        (HOOK, "kinds = ['fowling']", "`fouling`"),
        (HOOK, "kinds = []", "nothing would be sent"),
        (HOOK, "severity = 'high'", "`warning` or `critical`"),
        (HOOK, "units = 'sin'", "`sim`"),
        (HOOK, "units = 'spare'\nassets = 'condenser'", "asset `condenser`"),
        (MAIL, "", "needs `smtp`"),
        (MAIL, "smtp = 'kalor:hidden@127.0.0.1'", "mail server's name"),
        (MAIL, "smtp = 'smtp://127.0.0.1'", "mail server's name"),
        (MAIL, "smtp = '127.0.0.1'\nca_file = 'Cargo.toml'", "holds no PEM certificate"),
        (MAIL, "smtp = 'mail.invalid'\ntls = 'none'\nusername = 'k'\npassword = 'hidden'", "in the clear"),
        ("", "[a]\nemail = 'a@x.org, b@x.org'\nfrom = 'k@x.org'\nsmtp = '127.0.0.1'", "not one e-mail address"),
    ];
    for (start, rest, expected) in cases {
        let said = refusal(&format!("{start}{rest}"));
        assert!(said.contains(expected) && !said.contains("hidden"), "{rest}: {said}");
    }
}

#[test]
fn debug_output_holds_no_secret() {
    let text = format!("{HOOK}secret = 'hidden'\nusername = 'kalor'\npassword = 'hidden'");
    let shown = format!("{:?} {:?}", destinations(&text).unwrap(), open(&text));
    assert!(!shown.contains("hidden"), "{shown}");
}

#[test]
fn each_address_is_one_receiver() {
    let to = "email = ['b@x.org', 'Desk <a@x.org>', 'b@x.org']";
    let receivers = open(&format!("[notify.planners]\n{to}\nfrom = 'k@x.org'\nsmtp = '[::1]'\ntls = 'none'"));
    assert_eq!(receivers.iter().map(|one| one.name()).collect::<Vec<_>>(), ["planners/a@x.org", "planners/b@x.org"]);
}
