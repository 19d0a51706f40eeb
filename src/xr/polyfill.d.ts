declare module 'webxr-polyfill' {
  export default class WebXRPolyfill {
    constructor(config?: { webvr?: boolean; cardboardConfig?: Record<string, unknown> });
  }
}
