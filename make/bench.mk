# Each of these needs a quiet machine.

.PHONY: bench bench-surface bench-toric .tools/bin/endhw-bench

BENCH_TOOLS := bin/endhw .tools/bin/endhw-bench pytorch tesseract

bench: ## compare speed with PyTorch, ONNX Runtime, Tesseract and PyMatching
	$(MAKE) --no-print-directory bench-surface bench-toric

bench-surface: $(BENCH_TOOLS) ## the part of bench that is about memory experiments, in about two minutes
	PYTHONPATH=tools/surfacetable python tools/bench/surface.py

bench-toric: $(BENCH_TOOLS)
	python tools/bench/compare.py

.tools/bin/endhw-bench:
	go build -o $@ ./tools/bench
