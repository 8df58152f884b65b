// The floor for an import: parse the documents of FILE with the `yaml` package. Prints their number.
import { readFileSync } from "node:fs";
import { parseAllDocuments } from "yaml";

const documents = parseAllDocuments(readFileSync(String(process.argv[2]), "utf8"));
console.log(documents.filter((document) => document.toJS().kind).length);
