import 'recipe';
import { inspect } from './inspect.js';

document.body.innerHTML = `
  <a-scene gloam-shadows xr-mode-ui="enabled: false" loading-screen="enabled: false">
    <a-entity camera position="0 0 5"></a-entity>
    <a-entity light="type: directional; intensity: 3; castShadow: true" position="3 0 3"></a-entity>
    <a-box position="2 0 2" shadow></a-box>
    <a-plane width="20" height="20" shadow></a-plane>
  </a-scene>`;
const scene = document.querySelector('a-scene');
globalThis.inspect = () => scene.renderStarted && inspect(scene.renderer, scene.object3D, scene.camera);
