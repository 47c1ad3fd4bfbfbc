# Retrains and measures the built-in model that reads each qubit's noise on a torus. make/models.mk defines train.

.PHONY: model-noise-aware noise-aware-score tori

TORI := python tools/surfacemix/toricmix.py
AWARE := --name noise-aware --batch 36 --branch-rate 0.12 --weight-decay 0.03 --boost 0.2 --threads 1

model-noise-aware: bin/endhw stim ## retrain the built-in noise-aware: on small tori, then on larger and harder ones
	$(TORI) --out $(RUNS)/toricmix --count 900 --seed 1
	$(TORI) --out $(RUNS)/toricmix2 --count 300 --seed 2 --distances 11=2,13=3,15=4,17=4,19=3,21=2,23=1 \
	  --noises biased=6,independent=14,uneven=16,hot=4,erased=38,xzzx=18,deformed=4
	$(call train,aware1.safetensors,$(AWARE) --init accurate --arch streaming --dem 'toricmix/*.dem' --time 30m \
	  --learning-rate 0.004 --qubit-loss 0.15 --final-qubit-loss 0.07)
	$(call train,aware2.safetensors,$(AWARE) --init aware1.safetensors --dem 'toricmix2/*.dem' --dem 'toricmix/0[0-2]*.dem' --time 24m \
	  --learning-rate 0.002 --qubit-loss 0.1 --final-qubit-loss 0.04 --seed 2)
	cp $(RUNS)/aware2.safetensors $(ZOO)/noise-aware.safetensors

noise-aware-score: $(RUNS)/noise-aware.quantized ## measure what `endhw models` lists for it
	bin/endhw circuit -L 7 -p 0.155 --dem > $(RUNS)/torus.dem
	bin/endhw eval --model $< --dem $(RUNS)/torus.dem --shots 20000 --seed $(EVAL_SEED) --json | \
	  sed 's/"p": null/"p": 0.155/' > $(ZOO)/noise-aware.json

# Other people's error models add their rows.
DEMS ?=

tori: bin/endhw stim ## compare each model with PyMatching on 100 random tori, for docs/results.md
	$(TORI) --out build/tori/random --count 100 --seed $(EVAL_SEED) --distances $$(seq -s, -f %g=1 3 32) \
	  --noises even=1,biased=1,independent=1,uneven=1,hot=1,erased=1,noiseless=1,xzzx=1,deformed=1
	python tools/surfacetable/tori.py build/tori/random/*.dem $(DEMS) --cache build/tori \
	  $(foreach name,auto fast accurate paper surface surface-accurate,--model $(name))
