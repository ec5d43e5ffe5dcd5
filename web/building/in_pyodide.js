// Runs a Python script in the browser's own Python, with a folder as its working directory.
import { readFileSync } from "node:fs";
import { argv, exit, stderr } from "node:process";
import { loadPyodide } from "pyodide";

const [script, folder] = argv.slice(2);
const python = await loadPyodide();
python.mountNodeFS("/stage", folder);
python.FS.chdir("/stage");
try {
  python.runPython(readFileSync(script, "utf8"));
} catch (error) {
  stderr.write(error.message);
  exit(1);
}
