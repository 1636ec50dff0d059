appId: org.neural-sph.workbench
productName: Neural SPH
copyright: MIT licence
artifactName: neural-sph-${version}-${os}-${arch}.${ext}
directories:
  output: release
  # The default is build/, which holds the addon and would then be left out.
  buildResources: resources/installer
files:
  - dist/**
  - build/kernels-${platform}-${arch}.node
  - resources/{cases,examples,models}/**
  - "!**/*.{d.ts,map}"
  # TensorFlow.js ships each module in several forms, of which Node loads one.
  - "!node_modules/@tensorflow/{tfjs,tfjs-core,tfjs-backend-*,tfjs-converter,tfjs-data,tfjs-layers}/dist/*/**"
  - "!node_modules/@tensorflow/{tfjs,tfjs-core,tfjs-backend-*,tfjs-converter,tfjs-data,tfjs-layers}/dist/!(*.node.js)"
# The whole engine lies outside the archive: the worker and its kernels, the addon, the packages that it loads, and the
# examples, which HDF5 opens by path. Its threads then need nothing of Electron. src/main starts it from there,
# and the .deb's command runs the command line.
asarUnpack:
  - package.json
  - dist/{api,cli,engine,renderer,server}/**
  - build/**
  - resources/**
  - node_modules/**
# The addon uses Node-API, so it loads in Electron as it is.
npmRebuild: false
publish: null
# The default runtime needs FUSE 2, which Ubuntu 24.04 lacks, and its menu entry always turns the sandbox off.
toolsets:
  appimage: 1.0.3
linux:
  # scripts/build-deb.js makes the .deb.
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
