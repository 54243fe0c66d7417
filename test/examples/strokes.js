// Digits as a hand would draw them: for each, its strokes through points from 0 to 100.
const arc = (x, y, across, down, from, to) =>
  Array.from({ length: 11 }, (_, i) => {
    const angle = ((from + ((to - from) * i) / 10) * Math.PI) / 180;
    return [x + across * Math.cos(angle), y + down * Math.sin(angle)];
  });

// prettier-ignore
const DIGITS = [
  [arc(50, 50, 22, 35, 0, 360)],
  [[[52, 15], [50, 85]]],
  [[...arc(48, 33, 20, 18, 190, 390), [28, 84], [74, 85]]],
  [[...arc(46, 32, 22, 17, 210, 450), ...arc(46, 67, 25, 18, 270, 510)]],
  [[[48, 15], [26, 62], [76, 60]], [[62, 35], [58, 87]]],
  [[[72, 16], [34, 16], [31, 46], ...arc(46, 65, 24, 20, 250, 500)]],
  [[[56, 14], [38, 34], ...arc(51, 68, 21, 17, 180, -170)]],
  [[[26, 17], [72, 17], [44, 86]], [[38, 52], [74, 52]]],
  [arc(50, 31, 18, 16, 0, 360), arc(50, 67, 21, 19, 0, 360)],
  [[...arc(48, 32, 20, 17, 0, 360), [70, 60], [62, 82], [36, 85]]],
];

/** Draws a digit on the example's pad with the mouse, and resolves to what the page reads. */
export async function readingOf(tab, digit) {
  await tab.getByRole('button', { name: 'Clear' }).click();
  const { x, y, width } = await tab.locator('#pad').boundingBox();
  for (const stroke of DIGITS[digit]) {
    for (const [i, [across, down]] of stroke.entries()) {
      await tab.mouse.move(x + (across * width) / 100, y + (down * width) / 100);
      if (i === 0) await tab.mouse.down();
    }
    await tab.mouse.up();
  }
  return tab.textContent('#guess');
}
