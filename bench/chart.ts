import { figure } from './report.ts';

const [WIDTH, LABEL_WIDTH, LONGEST_BAR, ROW_HEIGHT, TOP] = [720, 250, 400, 36, 52];

/** Horizontal bars from zero, as SVG. The first is picked out. */
export function barChart(title: string, bars: [label: string, value: number][]): string {
  const most = Math.max(...bars.map(([, value]) => value));
  const height = TOP + bars.length * ROW_HEIGHT + 10;
  const rows = bars.map(([label, value], index) => {
    const y = TOP + index * ROW_HEIGHT;
    const length = Math.max(Math.round((value / most) * LONGEST_BAR), 1);
    return `  <text x="${LABEL_WIDTH - 10}" y="${y + 17}" text-anchor="end">${label}</text>
  <rect x="${LABEL_WIDTH}" y="${y}" width="${length}" height="24" fill="${index ? '#8c959f' : '#0969da'}"/>
  <text x="${LABEL_WIDTH + length + 8}" y="${y + 17}">${figure(value)}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" role="img" font-family="sans-serif" font-size="14" fill="#1f2328">
  <title>${title}</title>
  <rect width="${WIDTH}" height="${height}" fill="#fff"/>
  <text x="16" y="30" font-size="16" font-weight="bold">${title}</text>
${rows.join('\n')}
</svg>
`;
}
