# Builds the library Vectorial. `make install` puts it where Rocq finds it.
all clean install: Makefile.coq
	$(MAKE) -f Makefile.coq $@

Makefile.coq: _CoqProject
	coq_makefile -f $< -o $@

.PHONY: all clean install
