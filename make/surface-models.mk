# Retrains the built-in models for memory experiments. make/models.mk defines train, and docs/models.md gives the costs.

.PHONY: model-surface model-surface-accurate surface-base surface-scores

MIX := python tools/surfacemix/surfacemix.py --count 400
# The later stages lean toward the rotated code at d=7, where matching is hardest to beat.
LATER_MIX := --dem 'mix2/*.dem' --dem 'mix/0[01]*.dem'
# The last stages take mostly the shots that an earlier `surface` finds hard.
LAST_MIX := --dem 'mix3/*.dem' --dem 'mix/00[0-4]*.dem'
SCREENED := $(LAST_MIX) --boost 0.1 --screen

# Both models grow from surface1, and surface3 screens their shots.
surface-base: bin/endhw stim
	$(MIX) --out $(RUNS)/mix --seed 1
	$(MIX) --out $(RUNS)/mix2 --seed 2 --distances 3=14,4=1,5=34,6=1,7=46,9=4 --codes rotated=82,unrotated=5,xzzx=9,rectangular=4 \
	  --noises uniform=40,unequal=3,si1000=22,device=24,varied=3,biased=3,uneven=5
	$(MIX) --out $(RUNS)/mix3 --seed 3 --count 200 --distances 3=8,4=1,5=38,6=1,7=48,9=4 --codes rotated=84,unrotated=5,xzzx=8,rectangular=3 \
	  --noises uniform=48,unequal=2,si1000=14,device=26,varied=2,biased=4,uneven=4
	$(call train,surface1.safetensors,--name surface --dem 'mix/*.dem' --steps 16000 --learning-rate 0.008 \
	  --weight-decay 0.05 --light-share 0.04)
	$(call train,surface2.safetensors,--name surface --init surface1.safetensors $(LATER_MIX) --steps 8000 \
	  --learning-rate 0.003 --qubit-loss 0.05 --light-share 0.08 --precision int4 --seed 3)
	$(call train,surface3.safetensors,--name surface --init surface2.safetensors $(SCREENED) surface2.safetensors --steps 1900 \
	  --batch 128 --learning-rate 0.002 --qubit-loss 0.02 --final-qubit-loss 0.01 --light-share 0.04 --seed 4)

model-surface: surface-base ## retrain the built-in surface: in float, then for int4, then on hard shots
	$(call train,surface4.safetensors,--name surface --init surface3.safetensors $(SCREENED) surface3.safetensors --steps 6000 \
	  --batch 160 --learning-rate 0.002 --qubit-loss 0.02 --final-qubit-loss 0.005 --light-share 0.05 --seed 5)
	$(call train,surface5.safetensors,--name surface --init surface4.safetensors $(SCREENED) surface3.safetensors --steps 1200 \
	  --batch 320 --learning-rate 0.0007 --qubit-loss 0.005 --final-qubit-loss 0.005 --light-share 0.3 --seed 6)
	cp $(RUNS)/surface5.safetensors $(ZOO)/surface.safetensors

model-surface-accurate: surface-base ## retrain the built-in surface-accurate: deepened, then on hard shots
	$(call train,accurate-s1.safetensors,--name surface-accurate --init surface1.safetensors --blocks 12 $(LATER_MIX) \
	  --steps 15000 --learning-rate 0.005 --weight-decay 0.03 --final-qubit-loss 0.04 --light-share 0.04 --seed 2)
	$(call train,accurate-s2.safetensors,--name surface-accurate --init accurate-s1.safetensors $(LATER_MIX) \
	  --steps 2200 --batch 220 --learning-rate 0.0012 --qubit-loss 0.03 --final-qubit-loss 0.01 --light-share 0.08 --seed 3)
	$(call train,accurate-s3.safetensors,--name surface-accurate --init accurate-s2.safetensors $(LAST_MIX) --steps 4100 --batch 128 \
	  --learning-rate 0.003 --weight-decay 0.03 --qubit-loss 0.06 --final-qubit-loss 0.03 --light-share 0.03 --seed 4)
	$(call train,accurate-s4.safetensors,--name surface-accurate --init accurate-s3.safetensors $(SCREENED) surface3.safetensors --steps 5000 \
	  --batch 160 --learning-rate 0.0025 --weight-decay 0.03 --qubit-loss 0.02 --final-qubit-loss 0.005 --light-share 0.05 --seed 5)
	$(call train,accurate-s5.safetensors,--name surface-accurate --init accurate-s4.safetensors $(SCREENED) surface3.safetensors --steps 3000 \
	  --batch 280 --learning-rate 0.0016 --weight-decay 0.03 --qubit-loss 0.008 --final-qubit-loss 0.004 --light-share 0.15 --seed 6)
	cp $(RUNS)/accurate-s5.safetensors $(ZOO)/surface-accurate.safetensors

SCORED_NOISE := $(foreach kind,after_clifford_depolarization before_round_data_depolarization \
  before_measure_flip_probability after_reset_flip_probability,--$(kind) 0.005)

surface-scores: bin/endhw stim ## measure what `endhw models` lists for them
	mkdir -p build/models
	stim gen --code surface_code --task rotated_memory_z --distance 5 --rounds 5 $(SCORED_NOISE) | \
	  stim analyze_errors > build/models/scored.dem
	for name in surface surface-accurate; do \
	  bin/endhw quantize --model $$name --shots 0 --out build/models/$$name.quantized; \
	  bin/endhw eval --model build/models/$$name.quantized --dem build/models/scored.dem --shots 50000 --seed $(EVAL_SEED) --json | \
	    sed 's/"p": null/"p": 0.005/' > $(ZOO)/$$name.json; \
	done
