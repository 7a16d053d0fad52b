/** Listens in on what the worklet sends to the speakers. Gives a function for the last 8,192 samples. */
export async function tap({ page }) {
  await page.evaluate(() => {
    const { connect } = AudioNode.prototype;
    AudioWorkletNode.prototype.connect = function (destination) {
      window.analyser = connect.call(this, new AnalyserNode(this.context, { fftSize: 8192 }));
      return connect.call(this, destination);
    };
  });
  return () =>
    page.evaluate(() => {
      const samples = new Float32Array(8192);
      window.analyser?.getFloatTimeDomainData(samples);
      return Array.from(samples, (sample) => sample * 32768);
    });
}
