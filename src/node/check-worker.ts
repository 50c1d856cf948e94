import { parentPort, workerData } from "node:worker_threads";
import { checkHere } from "./check-here.js";
import { pack } from "./crossing.js";

const send = (message: unknown) => parentPort?.postMessage(message);

pack(() => checkHere(workerData.pager, workerData.options, () => send("loaded"))).then(send);
