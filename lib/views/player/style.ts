// The colours are Okabe and Ito's, which readers who are colour-blind can tell apart.
export const STYLE = `
.pv{--ink:#1c2430;--soft:#566170;--card:#fff;--box:#f6f8fa;--edge:#c9d0da;--arrow:#8792a2;--accent:#0067a3;--busy:#bcd8ec;--warn:#b94700;
--c0:#0072b2;--c1:#d55e00;--c2:#009e73;--c3:#b8589a;--c4:#b07800;--c5:#444c58;--page:#f5f6f8;color:var(--ink);background:var(--page);color-scheme:light dark;font:15px/1.45 system-ui,sans-serif;text-align:left}
@media (prefers-color-scheme:dark){.pv{--ink:#e4e8ee;--soft:#a3adba;--card:#1b212a;--box:#232b36;--edge:#455162;--arrow:#77849a;--accent:#6bbdf0;--busy:#2f4960;--warn:#ff9a5c;
--c0:#56b4e9;--c1:#f08a3c;--c2:#2fc49a;--c3:#e69bc8;--c4:#f0e442;--c5:#cfd6df;--page:#12161c}}
.pv,.pv *{box-sizing:border-box}
.pv h2{margin:0 0 6px;font-size:16px;overflow-wrap:anywhere}
.pv p{margin:4px 0}
.pv :focus-visible{outline:2px solid var(--accent);outline-offset:2px}
.pv .pv-soft{color:var(--soft);font-size:14px;overflow-wrap:anywhere}
.pv-card{min-width:0;margin-top:10px;padding:10px;background:var(--card);border:1px solid var(--edge);border-radius:8px}
.pv-card header,.pv-card footer,.pv-controls{display:flex;flex-wrap:wrap;gap:6px 10px;align-items:center}
.pv-card header,.pv-card footer{justify-content:space-between}
.pv label{display:flex;gap:6px;align-items:center;min-width:0;font-size:14px;white-space:nowrap}
.pv select,.pv-controls button{min-width:0;height:34px;padding:0 10px;color:inherit;background:var(--box);border:1px solid var(--edge);border-radius:6px;font:inherit;cursor:pointer}
.pv select{max-width:190px;padding:0 4px}
.pv-warning{display:block;color:var(--warn)}
@media (min-width:601px) and (min-height:600px){.pv-controls{position:sticky;top:0;z-index:2}}
.pv-beside .pv-body{display:grid;grid-template-columns:minmax(0,1fr) 420px;gap:10px;align-items:start}
.pv-beside .pv-panels{position:sticky;top:84px;max-height:calc(100vh - 84px);overflow-y:auto}
.pv-controls .pv-play{width:72px;color:var(--card);background:var(--accent);border:0;font-weight:600}
.pv-controls input{flex:1 0 100%;min-width:0;height:22px;margin:0;accent-color:var(--accent)}
.pv-clock{flex:1 0 260px;text-align:right;font-variant-numeric:tabular-nums;overflow:hidden;text-overflow:ellipsis;white-space:nowrap}
.pv-clock b{font-size:19px}
@media (max-width:600px){.pv-clock{text-align:left;white-space:normal}.pv-clock span{display:block;min-height:20px}.pv-controls label span{position:absolute;opacity:0}.pv-controls button{padding:0 7px}.pv-controls{column-gap:5px}.pv-controls .pv-play{width:60px}}
.pv-floor{overflow:auto hidden}
.pv-stage{position:relative;margin:auto;font-size:13px}
.pv-stage>*,.pv-box>*{position:absolute}
.pv-stage>svg{left:0;top:0;overflow:visible;pointer-events:none}
.pv-arrow{fill:none;stroke:var(--arrow)}.pv-lost{stroke-dasharray:5 4}.pv-head{fill:var(--arrow)}
.pv-link{fill:none;stroke:var(--warn);stroke-width:1.5;stroke-dasharray:2 3}
.pv-box{background:var(--box);border-radius:8px;box-shadow:0 0 0 1px var(--edge)}
.pv-box>b,.pv-member{left:8px;overflow:hidden;text-overflow:ellipsis;white-space:nowrap;line-height:26px}
.pv-box>b{top:0;right:8px;font-size:14px}
.pv-box small{color:var(--soft);font-size:12px;font-weight:400}
.pv-lane{left:4px;right:4px;height:24px;padding:0 4px;background:var(--card);border-radius:5px;line-height:24px;font-variant-numeric:tabular-nums}
.pv-figures{left:8px;right:4px;line-height:18px;font-variant-numeric:tabular-nums}
.pv-bar{left:8px;right:8px;height:16px;background:var(--card);border:1px solid var(--arrow);border-radius:3px}
.pv-bar i{display:block;height:100%;background:var(--accent)}
.pv-cell{width:24px;height:24px;margin:-12px;background:var(--card);border:1px solid var(--arrow);border-radius:4px}
.pv-busy{background:radial-gradient(var(--arrow) 3px,var(--busy) 3.5px);border:2px solid var(--ink)}
.pv-closed{background:repeating-linear-gradient(45deg,var(--edge) 0 2px,transparent 0 5px);border:1px dashed var(--arrow)}
.pv-broken{border:2px solid var(--warn);--x:transparent 45%,var(--warn) 0 55%,transparent 0;background:linear-gradient(45deg,var(--x)),linear-gradient(-45deg,var(--x))}
.pv-gate{width:76px;height:44px;padding-top:4px;border:1px solid var(--edge);border-radius:22px;color:var(--soft);line-height:17px;text-align:center}
.pv-gate b{display:block;color:var(--ink)}
.pv-tray{left:4px;color:var(--soft);line-height:30px}
.pv-tokens{left:0;top:0}
.pv .pv-token{position:absolute;left:0;top:0;width:19px;height:19px;min-width:0;margin:-9.5px;padding:2px;background:none;border:0;border-radius:50%;cursor:pointer}
.pv-token i{display:block;width:15px;height:15px;background:var(--c0);border-radius:50%}
.pv-look1 i{background:var(--c1);border-radius:2px;scale:.9}
.pv-look2 i{background:var(--c2);border-radius:0;clip-path:polygon(50% 0,100% 95%,0 95%)}
.pv-look3 i{background:var(--c3);border-radius:0;clip-path:polygon(50% 0,100% 50%,50% 100%,0 50%)}
.pv-look4 i{background:var(--c4);border-radius:0;clip-path:polygon(0 5%,100% 5%,50% 100%)}
.pv-look5 i{background:none;border:4px solid var(--c5)}
.pv-blocked{box-shadow:0 0 0 2px var(--warn)}
.pv-picked{z-index:1;outline:3px double var(--ink);outline-offset:2px}
.pv-leaving{opacity:0;pointer-events:none}
@media (prefers-reduced-motion:no-preference){.pv-gliding .pv-token{transition:translate .45s ease-out,opacity .4s .45s}}
.pv .pv-key{display:flex;flex-wrap:wrap;gap:2px 14px;color:var(--soft);font-size:13px;overflow-wrap:anywhere}
.pv-key>span{display:flex;gap:5px;align-items:center}
.pv .pv-key .pv-token,.pv-key .pv-cell{position:static;flex:none;margin:0;cursor:auto}
.pv-key .pv-cell{width:16px;height:16px}
.pv-panels{display:grid;gap:0 10px;grid-template-columns:repeat(auto-fit,minmax(min(100%,max(340px,45%)),1fr))}
.pv-plot{display:grid;grid-template-columns:auto 1fr;gap:2px 6px;margin-top:8px;color:var(--soft);font-size:12px}
.pv-scale,.pv-ends{display:flex;justify-content:space-between}
.pv-scale{flex-direction:column;margin:-8px 0;text-align:right}.pv-ends{grid-column:2}
.pv-area{position:relative;height:120px;border:solid var(--arrow);border-width:0 0 1px 1px;cursor:pointer}
.pv-area svg{position:absolute;width:100%;height:100%;overflow:visible}
.pv-area path{vector-effect:non-scaling-stroke}
.pv-series0{fill:none;stroke:var(--c1);stroke-width:1.5}.pv-series1{fill:var(--busy)}
.pv-swatch0{width:18px;border-top:2px solid var(--c1)}.pv-swatch1{width:18px;height:12px;background:var(--busy)}
.pv-future{position:absolute;top:-2px;right:-2px;bottom:0;background:color-mix(in srgb,var(--card) 50%,transparent);border-left:2px solid var(--ink)}
.pv :is(table,tr,th,td){margin:0;color:inherit;background:none;border:0;font-family:inherit}
.pv table{width:100%;border-collapse:collapse;table-layout:fixed;font-size:14px;font-variant-numeric:tabular-nums}
.pv th,.pv td{padding:2px 8px 2px 0;text-align:left;vertical-align:top;overflow-wrap:anywhere}
.pv th{color:var(--soft);font-size:12px;font-weight:400}.pv th:first-child{width:36%}
.pv td{border-top:1px solid var(--box)}
.pv-later{color:var(--soft);font-style:italic}
.pv .pv-name{padding:0;color:var(--accent);background:none;border:0;font:inherit;text-align:left;text-decoration:underline;cursor:pointer;overflow-wrap:anywhere}
`;
