import { Canvas } from '@react-three/fiber';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { GloamShadows } from 'recipe';
import { inspect } from './inspect.js';

function expose({ gl, scene, camera }) {
  globalThis.inspect = () => inspect(gl, scene, camera);
}

// Strict mode attaches, disposes and attaches again.
createRoot(document.body.appendChild(document.createElement('div'))).render(
  <Canvas shadows="percentage" frameloop="demand" style={{ height: 64 }} onCreated={expose}>
    <StrictMode>
      <GloamShadows />
    </StrictMode>
    <directionalLight position={[3, 0, 3]} intensity={3} castShadow />
    <mesh position={[2, 0, 2]} castShadow>
      <boxGeometry />
    </mesh>
    <mesh receiveShadow>
      <planeGeometry args={[20, 20]} />
      <meshStandardMaterial />
    </mesh>
  </Canvas>,
);
