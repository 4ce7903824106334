// A policy as the PolicyService.

import fs from "node:fs";
import process from "node:process";
import { URL } from "node:url";
import { fromJSON } from "@grpc/proto-loader";
import { writeOption } from "./option.js";
import { serve } from "./server.js";
import { sources } from "./sources.js";
import { PolicyStream } from "./stream.js";

/** @import grpc from "@grpc/grpc-js" */
/** @import { PlayRequest } from "./messages.js" */

/** @type {typeof import("../index.js").servePolicy} */
export function servePolicy(policy, description) {
  const options = (description.options ?? []).map(writeOption);

  /** @type {grpc.handleUnaryCall<object, object>} */
  const describe = (_call, reply) => {
    // The description has the fields of both messages, and each takes its own.
    const about = { ...description, options, sources: sources(), interpreter: `Node ${process.versions.node}` };
    reply(null, { ...description, about });
  };

  /** @type {grpc.handleBidiStreamingCall<PlayRequest, object>} */
  const play = (call) => {
    const stream = new PolicyStream(policy, Boolean(description.choosesActions));
    call.on("data", (request) => call.write(stream.answer(request)));
    call.on("end", () => call.end());
  };

  serve(serviceDefinition(), { Describe: describe, Play: play });
}

function serviceDefinition() {
  const protocol = JSON.parse(fs.readFileSync(new URL("protocol.json", import.meta.url), "utf8"));
  const services = fromJSON(protocol, { longs: String, defaults: true, oneofs: true });
  return /** @type {grpc.ServiceDefinition} */ (services["cobrah.v1.PolicyService"]);
}
