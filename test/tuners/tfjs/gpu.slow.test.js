import { useTabs } from '../../browser/tabs.js';
import { testBackend } from './page-contract.js';

const open = useTabs('test/tuners/tfjs/in-page.js', { gpu: true });

for (const backend of ['cpu', 'webgl', 'webgpu']) testBackend(open, backend);
