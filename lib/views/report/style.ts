// The series have Okabe and Ito's colours, which readers who are colour-blind can tell apart, and dashes as well.
export const STYLE = `
:root{color-scheme:light dark;--page:#f5f6f8;--card:#fff;--ink:#1c2430;--soft:#56606e;--edge:#d9dee5;--faint:#e9edf1;
--blue:#0072b2;--red:#c85400;--green:#008a65;--pink:#b0578b;--amber:#b87400;--pale:#9dbbd2;--good:#00694e;--bad:#a83f00;--doubt:#5e4f98}
@media screen and (prefers-color-scheme:dark){:root{--page:#12161c;--card:#1b212a;--ink:#e6eaf0;--soft:#a5afbd;--edge:#38424f;--faint:#2a323d;
--blue:#56b4e9;--red:#ff9350;--green:#35cf9f;--pink:#e59cc6;--amber:#f0b030;--pale:#4d6a82;--good:#55d8ac;--bad:#ffa273;--doubt:#bfb2f5}}
*{box-sizing:border-box;print-color-adjust:exact}
body{margin:0;background:var(--page);color:var(--ink);font:15px/1.5 system-ui,sans-serif}
main{max-width:1040px;margin:auto;padding:32px 20px 64px;overflow-wrap:break-word}
h1{margin:0;font-size:30px;line-height:1.2}
h2{margin:32px 0 4px;font-size:20px}
h3{margin:0 0 6px;font-size:15px}
p{margin:4px 0 12px}
a{color:var(--blue)}
code{font-size:13px}
small{color:var(--soft);font-size:12px;font-weight:400;white-space:nowrap}
summary{cursor:pointer;font-weight:600}
summary h2{display:inline}
summary small{margin-left:6px;font-size:13px}
details[open]>summary{margin-bottom:6px}
:focus-visible{outline:2px solid var(--blue);outline-offset:2px}
.soft{color:var(--soft)}
.whole{white-space:nowrap}
.card{margin:12px 0;padding:14px 18px;min-width:0;background:var(--card);border:1px solid var(--edge);border-radius:8px;break-inside:avoid}
.answer{border-left:5px solid var(--blue)}
.answer p{margin:6px 0}
.answer .lead{font-size:20px;font-weight:600;line-height:1.35}
.warning{border-left:5px solid var(--amber)}
.warning ul{margin:0;padding-left:20px}
dl{display:grid;grid-template-columns:minmax(0,1fr) minmax(0,4fr);gap:4px 16px;margin:0}
dt{color:var(--soft)}dd{margin:0}

.met,.chosen{--mark:var(--good)}.missed{--mark:var(--bad)}.unclear{--mark:var(--doubt)}.passed{--mark:var(--soft)}
.badge{padding:0 7px;border:1px solid;border-radius:9px;color:var(--mark);font-size:12px;font-weight:400;white-space:nowrap}
.scroll{overflow-x:auto;background:linear-gradient(var(--card),var(--card)) right/16px 100% no-repeat local,linear-gradient(to left,var(--edge),transparent) right/16px 100% no-repeat}
table{width:100%;border-collapse:collapse;font-variant-numeric:tabular-nums}
th,td{padding:5px 8px;text-align:right;font-weight:400}
td{white-space:nowrap}
th:first-child{padding-left:0;text-align:left}
thead th{color:var(--soft);font-size:12px;vertical-align:bottom}
tbody tr{border-top:1px solid var(--faint)}
th.group{padding-top:12px;font-weight:600}
.worst td{font-weight:700}
.designs :is(td,th):nth-child(2){min-width:140px;text-align:left;white-space:normal;color:var(--mark,var(--soft))}
.designs .chosen>*{font-weight:700}

.grid{border-collapse:separate;border-spacing:4px}
.grid th,.grid th:first-child{padding:2px 4px;text-align:center;color:var(--ink);font-size:14px;font-weight:600}
.grid thead tr:first-child th{color:var(--soft);font-size:13px;font-weight:400}
.grid th[rowspan]{width:50px}
.grid td{width:85px;min-width:64px;padding:6px 4px;border:1px solid var(--edge);border-radius:6px;text-align:center;white-space:normal}
.grid td>*{display:block}
.grid .badge{padding:0;border:0;white-space:normal}
.grid td:is(.met,.chosen){border:2px solid var(--mark);background:color-mix(in srgb,var(--mark) 12%,transparent)}
.grid td.unclear{border:2px dashed var(--mark)}
.grid td:is(.missed,.passed)>b{font-weight:400}
.grid .blank{border-style:dotted;font-size:12px}

.compare thead th:first-child{width:30%}
.compare thead th:is(:nth-child(2),:nth-child(3)){width:1%;white-space:nowrap}
.compare thead .gap{width:23%}
.compare td:nth-child(n+3){white-space:normal;font-size:13px}
.compare tbody th{max-width:0}
.compare .bar{position:relative;min-width:160px;padding:0}
.compare th:nth-child(3),.compare td:nth-child(3){padding-right:20px}
.compare thead .bar{vertical-align:bottom}
.compare tfoot .axis{border-top:1px solid var(--soft)}
.compare thead .axis span::before{content:none}
.bar i{position:absolute;top:50%;background:var(--mark,var(--blue))}
.bar .span{height:4px;margin-top:-2px;opacity:.6}
.bar .real{height:12px;margin-top:-6px;opacity:.25}
.bar .dot{width:8px;height:8px;margin:-4px;border-radius:50%}
.bar .goal{top:0;bottom:0;border-left:1px dashed var(--ink);background:none}

.charts{display:grid;gap:12px;grid-template-columns:repeat(auto-fit,minmax(min(100%,420px),1fr));margin-top:12px}
.charts.panels{grid-template-columns:repeat(auto-fit,minmax(min(100%,320px),1fr))}
.charts .card{display:flex;flex-direction:column;margin:0}
.apart{margin-top:32px}
.plots{margin-top:20px}
.plot{position:relative;margin:auto 12px 0 0;padding-top:6px;font-size:12px}
.plot>svg{display:block;width:100%;height:170px}
.upright{position:absolute;top:6px;right:100%;height:170px}
.upright span{position:absolute;right:5px;transform:translateY(50%);color:var(--soft);white-space:nowrap}
.axis{position:relative;height:22px;color:var(--soft);font-size:12px}
.axis span{position:absolute;top:3px;transform:translateX(-50%);white-space:nowrap}
.axis span::before{content:"";position:absolute;top:-3px;left:50%;height:4px;border-left:1px solid}
figcaption,.note{margin:0;font-size:12px}
path{vector-effect:non-scaling-stroke}
.ruling{stroke:var(--faint)}
.line{fill:none;stroke:var(--pen);stroke-width:2;stroke-linejoin:round}
.dots{stroke:var(--pen);stroke-width:4;stroke-linecap:round;opacity:.75}
.dots.pale{stroke-width:6;stroke-linecap:square}
.bars{fill:var(--pen);stroke:var(--card);stroke-width:1}
.bars.dense{stroke:none}
.first{--pen:var(--blue)}.second{--pen:var(--red)}.third{--pen:var(--green)}.fourth{--pen:var(--pink)}
.pale{--pen:var(--pale)}.plain{--pen:var(--soft)}.rule{--pen:var(--ink)}
.line.first{stroke-width:2.5}.line.second{stroke-dasharray:7 4}.line.third{stroke-dasharray:2 3}.line.fourth{stroke-dasharray:10 3 2 3}
.line.rule{stroke-width:1}
.key{display:flex;flex-wrap:wrap;gap:0 18px;margin:0;padding:0;list-style:none;font-size:13px}
.key li{display:flex;align-items:center;gap:6px;min-width:0}
.key li>span{min-width:0}
.key svg,.key i{flex:none}
.key i{width:24px;height:12px}
.legend{position:sticky;top:0;z-index:1;max-height:30vh;overflow:auto;padding:6px 0;background:var(--page)}

.timeline .key{margin-bottom:8px}
.track{display:grid;grid-template-columns:minmax(90px,14%) 1fr;gap:8px;margin-right:10px;font-size:12px;line-height:16px}
.track>span{overflow:hidden;text-overflow:ellipsis;white-space:nowrap}
.track>div{position:relative}
.track .axis{border-top:1px solid var(--soft)}
.track i{position:absolute;top:2px;bottom:2px;min-width:2px}
i.served{background:var(--blue);box-shadow:inset -1px 0 var(--card)}
i.wait{background:repeating-linear-gradient(135deg,var(--amber) 0 2px,transparent 2px 5px);box-shadow:inset 0 0 0 1px var(--amber)}
i.hold{background:linear-gradient(var(--soft),var(--soft)) center/100% 2px no-repeat}
i.passive{border:1px dotted var(--soft)}

@media (max-width:760px){
main{padding:20px 10px}
h1{font-size:24px}
.card{padding:12px}
.answer .lead{font-size:18px}
dl{display:block}dd{margin-bottom:6px}
.scroll table{font-size:13px}
.card:not(.exact)>.scroll td{white-space:normal}
.scroll td>.whole{margin-left:8px}
.scroll table:not(.grid) :is(th,td):not(:first-child){padding-inline:6px 0}
.grid{border-spacing:3px}
.compare,.compare>*{display:block}
.compare tr{display:grid;grid-template-columns:19% 39% 42%;align-items:baseline}
.compare :is(th,td){width:auto!important;min-width:0;padding:2px 0!important;text-align:left;font-size:13px}
.compare tbody th{grid-column:1/4;max-width:none;font-size:14px}
.compare thead th:first-child,.compare tfoot td:first-child{display:none}
.compare .gap{text-align:right}
.compare .bar{grid-column:1/4;order:1;min-height:16px;margin:0 14px}
.compare thead .bar:empty{display:none}
}
`;
