appId: org.neural-sph.workbench
productName: Neural SPH
copyright: MIT licence
artifactName: neural-sph-${version}-${os}-${arch}.${ext}
directories:
  output: release
  # The default is build/, which holds the addon and would then be left out.
  buildResources: resources/installer
files:
  - dist/{api,engine,main,preload,renderer}/**
  - build/kernels-${platform}-${arch}.node
  - resources/{cases,examples,models}/**
  - "!**/*.{d.ts,map}"
  # TensorFlow.js ships each module in several forms, of which Node loads one.
  - "!node_modules/@tensorflow/{tfjs,tfjs-core,tfjs-backend-*,tfjs-converter,tfjs-data,tfjs-layers}/dist/*/**"
  - "!node_modules/@tensorflow/{tfjs,tfjs-core,tfjs-backend-*,tfjs-converter,tfjs-data,tfjs-layers}/dist/!(*.node.js)"
# The whole engine lies outside the archive: the worker and its kernels, the addon, the packages that it loads, and the
# examples, which HDF5 opens by path. Its threads then need nothing of Electron. src/main starts it from there.
asarUnpack:
  - package.json
  - dist/{api,engine}/**
  - build/**
  - resources/**
  - node_modules/**
# Both native parts use Node-API, so they load in Electron as they are.
npmRebuild: false
publish: null
linux:
  target: [AppImage, tar.gz]
  category: Science
  executableName: neural-sph
win:
  target: nsis
nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true
mac:
  target: dmg
  category: public.app-category.productivity
  # Apple silicon runs nothing unsigned. This is the signature that needs no certificate.
  identity: "-"
  hardenedRuntime: false
