import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { unpacked } from "./unpacked";

/**
 * A shell on what looks like a machine of its own, with Debian's packages laid over /usr. All that it writes under
 * /etc, /var and /run, and every daemon that it starts, go when it ends.
 */
export async function startHost() {
  const root = unpacked("");
  const shell = spawn("unshare", ["--mount", "--pid", "--fork", "--mount-proc", "--kill-child", "bash"], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface({ input: shell.stdout })[Symbol.asyncIterator]();

  async function run(script) {
    shell.stdin.write(`(\n${script}\n) </dev/null 2>&1; printf '\\nstatus=%s\\n' $?\n`);
    const output = [];
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      if (line.value.startsWith("status="))
        return { status: Number(line.value.slice(7)), output: output.join("\n").trim() };
      output.push(line.value);
    }
    throw new Error(`The host has ended: ${output.join("\n")}`);
  }

  async function must(script) {
    const { status, output } = await run(`set -e\n${script}`);
    if (status !== 0) throw new Error(`Status ${status}: ${output}`);
    return output;
  }

  await must(`
    mount -t tmpfs none /run
    mkdir /run/etc /run/work /run/nslcd
    mount -t overlay none -o lowerdir=${root}/usr:/usr /usr
    mount -t overlay none -o lowerdir=/etc,upperdir=/run/etc,workdir=/run/work /etc
    mount -t tmpfs none /var
    cp -a ${root}/var /
    ln -s /run /var/run`);
  return {
    run,
    must,
    write: (file, text) => must(`mkdir -p $(dirname ${file}); cat >${file} <<'END'\n${text}\nEND\nchmod 600 ${file}`),
    stop() {
      shell.stdin.end();
      return once(shell, "close");
    },
  };
}
