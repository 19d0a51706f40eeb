/** For a floor that is seen from above, with a shadow in its middle. */
export function inspect(renderer, scene, camera) {
  const gl = renderer.getContext();
  const redAt = (share) => {
    const pixel = new Uint8Array(4);
    gl.readPixels(
      gl.drawingBufferWidth * share,
      gl.drawingBufferHeight * share,
      1,
      1,
      gl.RGBA,
      gl.UNSIGNED_BYTE,
      pixel,
    );
    return pixel[0];
  };
  renderer.render(scene, camera);
  const light = scene.getObjectByProperty('isDirectionalLight', true);
  return { isMiddleDark: redAt(0.5) < 5, isCornerLit: redAt(0.1) > 50, hasMap: Boolean(light?.shadow.map) };
}
