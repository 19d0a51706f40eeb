import { type Evidence, judge } from './judge.ts';

self.onmessage = ({ data, ports: [reply] }: MessageEvent<Evidence>) => reply.postMessage(judge(data));
