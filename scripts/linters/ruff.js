// SPDX-License-Identifier: GPL-2.0-or-later
//
// "ruff check" on ruff's WebAssembly build, which has no command line.
// usage: node ruff.js PACKAGE SETTINGS_AS_JSON FILE...

const { readFileSync } = require("node:fs");

const [ruffPackage, settings, ...files] = process.argv.slice(2);
const { Workspace, PositionEncoding } = require(ruffPackage);
const workspace = new Workspace(JSON.parse(settings), PositionEncoding.Utf32);

for (const file of files) {
    for (const finding of workspace.check(readFileSync(file, "utf8"))) {
        const { row, column } = finding.start_location;
        console.log(`${file}:${row}:${column}: ${finding.code} ${finding.message}`);
        process.exitCode = 1;
    }
}
