// What the code samples in the README and docs/ may use without declaring it.
import type * as Gloam from 'gloam';
import type * as THREE from 'three';

declare global {
  const canvas: HTMLCanvasElement;
  const button: HTMLButtonElement;
  const message: HTMLElement;
  const bar: HTMLProgressElement;
  const signal: AbortSignal;

  const renderer: Gloam.Renderer;
  const scene: Gloam.Scene;
  const torch: Gloam.SpotLight;
  const lamp: Gloam.PointLight;
  const sun: Gloam.DirectionalLight;
  const rogue: Gloam.Model;
  const statue: Gloam.Mesh;

  const threeScene: THREE.Scene;
  const threeLight: THREE.SpotLight;
  const threeHand: THREE.Object3D;
  const threeLevel: THREE.Object3D;
}
