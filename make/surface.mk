# Measures the built-in models for memory experiments beside other decoders. docs/results.md has the tables.

.PHONY: surface-accuracy

# Other people's files add their tables: CIRCUITS lists .stim files, and SYCAMORE the folders of Google's experiments.
CIRCUITS ?=
SYCAMORE ?=
TESSERACT_SECONDS ?= 120
SURFACE_RUNS := build/surface

surface-accuracy: bin/endhw tesseract ## make the memory experiments' tables of docs/results.md
	mkdir -p $(SURFACE_RUNS)
	bin/endhw quantize --model surface --precision int4 --out $(SURFACE_RUNS)/surface.quantized
	bin/endhw quantize --model surface-accurate --out $(SURFACE_RUNS)/surface-accurate.quantized
	python tools/surfacetable/measure.py cells large ranges floor trained $(if $(CIRCUITS),circuits) $(if $(SYCAMORE),sycamore) \
	  --cache $(SURFACE_RUNS) --tesseract-seconds $(TESSERACT_SECONDS) \
	  --model $(SURFACE_RUNS)/surface.quantized --model $(SURFACE_RUNS)/surface-accurate.quantized \
	  $(if $(CIRCUITS),--circuits $(CIRCUITS)) $(if $(SYCAMORE),--tune surface-accurate --sycamore $(SYCAMORE))
