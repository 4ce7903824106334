.PHONY: prepare test

prepare:
	@Rscript -e 'if (!requireNamespace("jsonlite", quietly = TRUE)) stop("install the R package jsonlite first", call. = FALSE)'

test: prepare
	Rscript test_policy.R
