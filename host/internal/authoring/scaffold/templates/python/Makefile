# .python names an interpreter that has grpcio: one that is here already, or
# else that of a new virtual environment. `make PYTHON=...` offers another.
WORKS = -c 'import grpc, sys; import cobrah; print(sys.executable)'

.PHONY: prepare test
prepare:
	@for python in "$(PYTHON)" "$$(cat .python 2>/dev/null)" python3 /usr/bin/python3 python; do \
		if found=$$("$$python" $(WORKS) 2>/dev/null); then echo "$$found" | tee .python; exit; fi; \
	done; \
	"$(or $(PYTHON),python3)" -m venv .venv && .venv/bin/python -m pip install -r requirements.txt && \
	found=$$(.venv/bin/python $(WORKS)) && echo "$$found" | tee .python

test: prepare
	"$$(cat .python)" -m unittest
