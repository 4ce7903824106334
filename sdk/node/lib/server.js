// The life of a plugin process: handshake, health, shutdown and the author's prints.

import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { Buffer } from "node:buffer";
import { setImmediate } from "node:timers";
import grpc from "@grpc/grpc-js";

// A plugin's children and worker threads inherit the host's variables. So the plugin notes in a further one that its
// socket folder, which no other plugin shares, is taken.
const socketFolder = process.env.PLUGIN_UNIX_SOCKET_DIR ?? "";
const underHost = process.env.COBRAH_PLUGIN === "cobrah";
const isChildOfPlugin = underHost && process.env.COBRAH_SOCKET_DIR_TAKEN === socketFolder;
const startedByHost = underHost && !isChildOfPlugin;

const STDIN = 0;
const STDOUT = 1;
const SERVING = Buffer.from([8, 1]); // grpc.health.v1.HealthCheckResponse{status: SERVING}

if (startedByHost) {
  process.env.COBRAH_SOCKET_DIR_TAKEN = socketFolder;
  // Standard output is kept for the handshake from before the author's code runs.
  process.stdout.write = process.stderr.write.bind(process.stderr);
  // Node queues what a full pipe does not take, and loses the queue when it exits or is killed.
  const stderr = /** @type {{_handle?: {setBlocking?(blocking: boolean): void}}} */ (process.stderr);
  stderr._handle?.setBlocking?.(true);
}

/**
 * Serves a unary method whose messages are given as bytes.
 * @param {grpc.Server} server
 * @param {string} method
 * @param {() => Buffer} answer
 */
function addRaw(server, method, answer) {
  /** @param {Buffer} bytes */
  const same = (bytes) => bytes;
  /** @type {grpc.handleUnaryCall<Buffer, Buffer>} */
  const handler = (_call, reply) => reply(null, answer());
  server.register(method, handler, same, same, "unary");
}

/**
 * @param {grpc.Server} server
 * @param {string} address
 * @param {(port: number) => void} ready
 */
function bind(server, address, ready) {
  server.bindAsync(address, grpc.ServerCredentials.createInsecure(), (error, port) => {
    if (error) throw error;
    ready(port);
  });
}

/**
 * Tells the host where the plugin listens.
 * @param {string} network
 * @param {string} address
 */
function shakeHands(network, address) {
  fs.writeSync(STDOUT, `1|1|${network}|${address}|grpc\n`);
}

/** @param {grpc.Server} server */
function serveHost(server) {
  // Standard input is a pipe that the host holds open while it lives.
  if (fs.fstatSync(STDIN).isFIFO()) {
    process.stdin.on("end", () => process.exit(1));
    process.stdin.resume();
  }

  if (process.platform === "win32") {
    bind(server, "127.0.0.1:0", (port) => shakeHands("tcp", `127.0.0.1:${port}`));
  } else {
    const socket = path.join(socketFolder, "plugin");
    bind(server, `unix:${socket}`, () => shakeHands("unix", socket));
  }
}

/**
 * @param {grpc.Server} server
 * @param {string} socket
 */
function listen(server, socket) {
  const existing = fs.lstatSync(socket, { throwIfNoEntry: false });
  if (existing?.isSocket()) fs.rmSync(socket); // left by a plugin that its debugger killed

  // Bound from within its folder, as the whole path may be too long for an address.
  const here = process.cwd();
  process.chdir(path.dirname(socket));
  bind(server, `unix:${path.basename(socket)}`, () => {
    process.chdir(here);
    fs.chmodSync(socket, 0o600);
    process.stderr.write(`Waiting for a host. In the experiment, write: attach: ${socket}\n`);
  });
}

/**
 * Serves until the host is done or, after `--listen PATH`, until interrupted.
 * In a child of the plugin that runs its script again, this does nothing.
 * @param {grpc.ServiceDefinition} service
 * @param {grpc.UntypedServiceImplementation} methods
 */
export function serve(service, methods) {
  if (isChildOfPlugin) return;

  const server = new grpc.Server({ "grpc.max_receive_message_length": -1, "grpc.enable_channelz": 0 });
  server.addService(service, methods);
  addRaw(server, "/grpc.health.v1.Health/Check", () => SERVING);
  addRaw(server, "/plugin.GRPCController/Shutdown", () => {
    setImmediate(() => process.exit(0));
    return Buffer.alloc(0);
  });

  const flag = process.argv.indexOf("--listen");
  if (startedByHost) {
    serveHost(server);
  } else if (flag > 0 && flag + 1 < process.argv.length) {
    listen(server, process.argv[flag + 1]);
  } else {
    process.stderr.write("This is a cobrah plugin. Name it in an experiment, or try it with `cobrah check`.\n");
    process.exitCode = 2;
  }
}
