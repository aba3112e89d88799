# Targets that run the product.
demo: ## install what is missing, build, and train on Fashion-MNIST, encrypted and in the clear
	@tools/setup.sh demo
	@$(MAKE) $(PARALLEL) $(BUILD)/bin/ckks-lr
	@$(IN_BUILD) tools/demo.sh

$(BUILD)/tools/draw-convergence: $(BUILD)/obj/tools/draw_convergence.o $(CHART_OBJECTS)
	$(link)

paper-programs: $(BUILD)/bin/ckks-lr $(BUILD)/tools/draw-convergence
	@:

paper: paper-programs ## the paper's experiments and figure, on the files in DATA=dir
	@$(IN_BUILD) tools/paper.sh "$(DATA)"

bench: $(BUILD)/bin/ckks-bench ## time each operation
	@$<

bench-large: all ## encrypt, train and decrypt 422,108 synthetic rows of 200 features
	@$(IN_BUILD) bash bench/large.sh

threshold-example: $(BUILD)/bin/ckks-lr ## train under a key that five parties share
	@$(IN_BUILD) bash docs/examples/threshold.sh

$(BUILD)/docs/draw-figures: $(call objects,docs/figures) $(LESSON_SUPPORT) $(INTERNALS) \
                            $(BUILD)/settings/link
	$(link)

figures: $(BUILD)/docs/draw-figures ## redraw docs/figures/ from real runs
	@$< docs/figures

.PHONY: demo paper-programs paper bench bench-large threshold-example figures
