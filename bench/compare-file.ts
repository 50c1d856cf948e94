// A whole program that uses the library.

import { compareFile } from "pagelab/node";

console.log((await compareFile(process.argv[2], { frames: Number(process.argv[3]) })).results[0].faults);
