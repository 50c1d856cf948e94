import { parentPort, workerData } from "node:worker_threads";
import { checkHere } from "./check-here.js";
import { pack } from "./crossing.js";

parentPort?.postMessage(
  await pack(() => checkHere(workerData.pager, workerData.options, () => parentPort?.postMessage("loaded"))),
);
