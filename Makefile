.PHONY: demo test build lint benchmark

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

# Takes about ten minutes. Options go in ARGS: make benchmark ARGS="--only year --runs 3"
benchmark: build
	@tools/ensure postgres python
	python3 -B tools/benchmark/run.py "$${CARGO_TARGET_DIR:-target}/release/kalor" $(ARGS)
