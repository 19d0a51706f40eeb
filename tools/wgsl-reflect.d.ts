// The package's main file is CommonJS in a "type": "module" package, which Node cannot load. Its ES build can be.
declare module 'wgsl_reflect/wgsl_reflect.module.js' {
  export * from 'wgsl_reflect';
}
