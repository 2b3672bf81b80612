export const STYLE = `
*{box-sizing:border-box}
body{margin:0;background:#f5f6f8;color:#1c2430;font:15px/1.5 system-ui,sans-serif}
main{max-width:1040px;margin:auto;padding:32px 20px 64px;overflow-wrap:anywhere}
h1{margin:0;font-size:30px;line-height:1.2}
h2{margin:40px 0 4px;font-size:20px}
h3{margin:0 0 6px;font-size:15px}
p{margin:4px 0 12px}
summary{cursor:pointer;font-weight:600}
.soft{color:#5b6573}
.card{margin:12px 0;padding:14px 18px;min-width:0;background:#fff;border:1px solid #dfe3e9;border-radius:8px;break-inside:avoid}
.answer{border-left:5px solid #0072b2;font-size:18px}
.warning{border-left:5px solid #e69f00;background:#fffaf0}
.warning ul{margin:0;padding-left:20px}
.words{text-align:left;white-space:normal;min-width:180px;color:var(--mark)}
.answer p{margin:8px 0 0;font-size:15px}
.scroll{overflow-x:auto}
table{width:100%;border-collapse:collapse;font-variant-numeric:tabular-nums}
th,td{padding:5px 8px;text-align:right;font-weight:400;white-space:nowrap}
th:first-child{padding-left:0;text-align:left;white-space:normal}
.scroll th:first-child{min-width:150px}
thead th{color:#5b6573;font-size:12px}
tbody tr{border-top:1px solid #edf0f4}
.compare th:first-child{width:25%}
.compare th:nth-child(2){width:8%}
.compare th:nth-child(3){width:16%}
.compare .gap{width:26%}
.bar{position:relative}
.bar i{position:absolute;top:50%;background:var(--mark,#0072b2)}
.bar span{position:absolute;bottom:5px;transform:translateX(-50%)}
.bar .span{height:4px;margin-top:-2px;opacity:.55}
.bar .dot{width:8px;height:8px;margin:-4px;border-radius:50%}
.bar .goal{top:0;bottom:0;border-left:1px dashed #1c2430;background:none}
.met{--mark:#00795a}.missed{--mark:#b94700}.unclear{--mark:#66589c}
.badge{margin-left:4px;padding:0 7px;border:1px solid;border-radius:9px;color:var(--mark);font-size:12px;white-space:nowrap}
.charts{display:grid;gap:12px;grid-template-columns:repeat(auto-fit,minmax(min(100%,420px),1fr));margin-top:12px}
.charts .card{margin:0}
.chart{overflow:hidden}
.chart .uplot{font-family:inherit}
.u-legend{width:auto;font-size:12px}
.u-legend tr{border:0}
.u-legend tr:has(td:empty) th::after{content:none}
.u-legend th,.u-legend td{padding:2px 3px;font-weight:400}
.u-legend tr:first-child:has(td:empty){visibility:hidden}
.track{display:grid;grid-template-columns:minmax(90px,16%) 1fr;gap:8px;font-size:12px;line-height:16px}
.track>span{overflow:hidden;text-overflow:ellipsis;white-space:nowrap}
.track>div{position:relative}
.track i{position:absolute;top:2px;bottom:2px;min-width:1px;box-shadow:inset -1px 0 #fff8}
.ticks{display:flex;justify-content:space-between;margin-top:4px;border-top:1px solid #dfe3e9;color:#5b6573}
.key{font-size:12px}
.key i{display:inline-block;width:10px;height:10px;margin:0 4px 0 10px}
i.wait{background:#e69f00}i.served{background:#0072b2}i.hold{background:#a9c4d8}i.passive{background:#d9dde3}
dl{display:grid;grid-template-columns:minmax(90px,22%) 1fr;gap:4px 16px;margin:0}
dt{color:#5b6573}dd{margin:0}
code{font-size:13px}
@media (max-width:760px){
main{padding:20px 10px}
.card{padding:12px}
.compare tr{display:grid;grid-template-columns:1fr 21% 43%;align-items:center}
.compare th,.compare td{width:auto!important;padding:3px 4px}
.compare .bar{grid-column:1/2;height:24px}
.compare .gap{grid-column:2/4;font-size:13px}
.badge{display:inline-block;margin:0}
}
`;
