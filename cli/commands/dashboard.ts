import { node } from '../../src/platform/node.js';
import { DEFAULT_PORT, serveDashboard } from '../../src/report/dashboard/server.js';
import { studyPath } from '../../src/report/format.js';
import { viewStudy } from '../../src/study/stored.js';
import { defineCommand } from '../command.js';
import { integer, text } from '../flag.js';
import { note, print, printJson, warn } from '../output/streams.js';
import { jsonFlag, storageFlag, storageOf } from '../study-flags.js';

export default defineCommand({
  usage: 'dashboard',
  describe: 'Follow studies in a browser as they run',
  flags: {
    ...storageFlag,
    name: text("Print this study's address, not the list's"),
    port: integer(`Default: ${DEFAULT_PORT} or, if that is taken, any free port`, 0, 65_535),
    host: text('The address to listen on (default: 127.0.0.1, for this machine only)'),
    ...jsonFlag,
  },
  examples: [
    ['stosoo dashboard', 'Serve the studies in stosoo.db'],
    ['stosoo dashboard --storage postgres://db/tuning --port 8080', 'Follow a shared storage'],
  ],
  async run(args) {
    const { name, host, port } = args;
    const storage = storageOf(args);
    // A wrong storage or name is better told here than in the browser.
    const probe = name
      ? viewStudy(node, storage, name)
      : node.openStorage(storage, { create: false });
    await (await probe).close();

    const stopped = new Promise((resolve) =>
      process.once('SIGINT', resolve).once('SIGTERM', resolve),
    );
    const dashboard = await serveDashboard({ storage, host, port });
    const url = dashboard.url + (name ? studyPath(name) : '');
    if (dashboard.exposed)
      warn('There is no login: whoever can reach this port can read every study.');
    if (args.json) printJson({ url });
    else print(`Dashboard: ${url}`);
    note('Press Ctrl-C to stop.');
    await stopped;
    await dashboard.close();
  },
});
