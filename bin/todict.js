#!/usr/bin/env node
require('../dist/bundles/command.cjs');
