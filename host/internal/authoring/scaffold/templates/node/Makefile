node_modules: package.json
	npm install --no-audit --no-fund
	@touch node_modules

.PHONY: test
test: node_modules
	node --test policy.test.js
