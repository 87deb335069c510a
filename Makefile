.PHONY: demo test build lint

# Runs the daemon on the built-in plants. Options go in ARGS: make demo ARGS="--listen 127.0.0.1:9000"
demo:
	@tools/ensure compiler postgres
	cargo run --locked --release -p kalor -- demo $(ARGS)

test:
	@tools/ensure compiler postgres alertmanager smtp openssl
	cargo test --locked --workspace --no-fail-fast

build:
	@tools/ensure compiler
	cargo build --locked --release -p kalor

lint:
	@.ci/lint
