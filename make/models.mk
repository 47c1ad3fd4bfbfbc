# Retrains the built-in models from nothing, and measures them. docs/models.md gives the costs.

.PHONY: model-fast model-accurate model-paper scores ablation accuracy

ZOO := model/zoo
RUNS := build/models
# No training or choice of model has used this seed, or the 21 after it.
EVAL_SEED := 2026

# $(call train,FILE,FLAGS) continues an interrupted run, and keeps a finished one.
train = mkdir -p $(RUNS); cd $(RUNS); [ -f $1 ] || $(CURDIR)/bin/endhw train $2 --out $1 $$([ ! -f $1.checkpoint ] || echo --resume)

model-fast: bin/endhw ## retrain the built-in fast: in float, then for int4, then at its own size
	$(call train,fast-float.safetensors,--name fast --channels 16 --blocks 2 -L 9 --grow-from 5 -p 0.16 \
	  --low-noise-share 0.04 --steps 30000 --learning-rate 0.008 --qubit-loss 0.01)
	$(call train,fast1.safetensors,--name fast --init fast-float.safetensors -L 9 --grow-from 7 \
	  --low-noise-share 0.04 --steps 12000 --batch 128 --learning-rate 0.002 --qubit-loss 0.002 --precision int4 --seed 2)
	$(call train,fast2.safetensors,--name fast --init fast1.safetensors -L 7 \
	  --steps 300 --batch 256 --learning-rate 0.00005 --qubit-loss 0 --seed 3)
	cp $(RUNS)/fast2.safetensors $(ZOO)/fast.safetensors

model-accurate: bin/endhw ## retrain the built-in accurate
	$(call train,accurate.safetensors,--name accurate --channels 32 --blocks 24 -L 23 --grow-from 5 -p 0.17 \
	  --low-noise-share 0.04 --time 84m --batch 32 --optimizer soap --learning-rate 0.006 --branch-rate 0.06 --weight-decay 0.05 \
	  --qubit-loss 0.3 --final-qubit-loss 0.1 --check-loss 0.01 --sweeps 150 --round-stream --seed 1)
	cp $(RUNS)/accurate.safetensors $(ZOO)

model-paper: bin/endhw ## retrain the built-in paper
	$(call train,paper.safetensors,--arch paper -L 7 -p 0.165 --sobol \
	  --steps 6000 --batch 64 --learning-rate 0.005 --qubit-loss 0.1 --sweeps 100)
	cp $(RUNS)/paper.safetensors $(ZOO)

$(RUNS)/%.quantized: $(ZOO)/%.safetensors | bin/endhw
	mkdir -p $(@D)
	bin/endhw quantize --model $< --shots 0 --out $@

scores: $(RUNS)/fast.quantized $(RUNS)/accurate.quantized $(RUNS)/paper.quantized ## measure what `endhw models` lists
	for cell in fast:7,9 accurate:7,17 paper:7; do \
	  name=$${cell%:*}; \
	  bin/endhw eval --model $(RUNS)/$$name.quantized --label $$name -L $${cell#*:} -p 0.155 \
	    --shots 50000 --seed $(EVAL_SEED) --csv $(RUNS)/table.csv --json > $(RUNS)/$$name.json; \
	  cp $(RUNS)/$$name.json $(ZOO); \
	done

ablation: bin/endhw ## train the paper's three heads alike, and score them
	for head in twisted-average dense average; do \
	  ($(call train,ablation-$$head.safetensors,--arch paper --head $$head --channels 24 --later-channels 24 --blocks 1 \
	    -L 7 -p 0.155 --steps 4000 --batch 128)); \
	  bin/endhw eval --model $(RUNS)/ablation-$$head.safetensors -p 0.155,0.166 --shots 20000 --seed $(EVAL_SEED); \
	done

TABLE := -L 17,19,21 -p 0.155,0.166,0.178,0.18 --seed $(EVAL_SEED)
FLOOR := -L 5,7,9,13,17 -p 0.05,0.1 --seed $(EVAL_SEED) --shots 20000
MATCHING := python export/python/examples/score_pymatching.py

$(RUNS)/matching.csv: | bin/endhw venv
	mkdir -p $(@D)
	{ $(MATCHING) $(TABLE) --shots 20000; $(MATCHING) $(FLOOR) | tail -n +2; } > $@

# One seed gives correlated shots at nearby strengths, so the threshold takes a seed for each.
accuracy: $(RUNS)/accurate.quantized $(RUNS)/matching.csv ## make the accuracy tables and plots of docs/results.md
	bin/endhw eval --model $< --label accurate $(TABLE) --shots 50000 --csv $(RUNS)/table.csv
	bin/endhw eval --model accurate --label accurate-float $(TABLE) --shots 2000 --csv $(RUNS)/float.csv
	bin/endhw eval --model $< --label accurate $(FLOOR) --csv $(RUNS)/table.csv
	seed=$(EVAL_SEED); for p in $$(LC_ALL=C seq 0.145 0.00175 0.18); do seed=$$((seed + 1)); \
	  bin/endhw eval --model $< --label accurate -L 17,19,21 -p $$p --shots 2000 --seed $$seed --csv $(RUNS)/sweep.csv; \
	done
	bin/endhw threshold --in $(RUNS)/sweep.csv --plot docs/threshold.svg
	python tools/accuracytable/tables.py $(RUNS)/{table,float,matching}.csv --plotted $(RUNS)/plotted.csv
	bin/endhw threshold --in $(RUNS)/plotted.csv --no-fit --plot docs/accuracy.svg
