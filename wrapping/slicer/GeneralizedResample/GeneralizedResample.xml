<?xml version="1.0" encoding="utf-8"?>
<executable>
  <category>Filtering</category>
  <title>Generalized Resample</title>
  <description>Moves a volume or a label map, or puts it on another grid, with sharp and fast kernels.</description>
  <version>@PROJECT_VERSION@</version>
  <license>Apache-2.0</license>
  <contributor>The GeneralizedInterpolation developers</contributor>
  <acknowledgements>The default kernel is from Blu, Thevenaz and Unser, "MOMS: maximal-order interpolation of minimal support", 2001.</acknowledgements>
  <parameters>
    <label>Volumes</label>
    <description>What to resample.</description>
    <image type="any">
      <name>inputVolume</name>
      <longflag>inputVolume</longflag>
      <description>A volume, label map or segmentation. A transform that it lies under is not applied unless it is chosen below.</description>
      <label>Input volume</label>
      <channel>input</channel>
    </image>
    <image type="any" reference="inputVolume">
      <name>outputVolume</name>
      <longflag>outputVolume</longflag>
      <description>The result, in a node of the input's kind. It may be the input itself.</description>
      <label>Output volume</label>
      <channel>output</channel>
    </image>
    <boolean>
      <name>labelMap</name>
      <longflag>labelMap</longflag>
      <description>The values are labels: borders stay smooth, and no new label appears. Label map and segmentation nodes need no tick.</description>
      <label>Treat as labels</label>
      <default>false</default>
    </boolean>
    <boolean>
      <name>reorient</name>
      <longflag>reorient</longflag>
      <description>The values are vectors in the patient's axes, which turn with the volume.</description>
      <label>Reorient vectors</label>
      <default>false</default>
    </boolean>
  </parameters>
  <parameters advanced="true">
    <label>Sequences</label>
    <description>In the place of the two volumes.</description>
    <image type="dynamic-contrast-enhanced" fileExtensions=".seq.nrrd">
      <name>inputSequence</name>
      <longflag>inputSequence</longflag>
      <description>Each of its volumes is resampled alike.</description>
      <label>Input sequence</label>
      <channel>input</channel>
    </image>
    <image type="dynamic-contrast-enhanced" fileExtensions=".seq.nrrd" reference="inputSequence">
      <name>outputSequence</name>
      <longflag>outputSequence</longflag>
      <description>The result.</description>
      <label>Output sequence</label>
      <channel>output</channel>
    </image>
  </parameters>
  <parameters>
    <label>Output grid</label>
    <description>Choose at most one. The default is the input's grid.</description>
    <image>
      <name>referenceVolume</name>
      <longflag>referenceVolume</longflag>
      <description>Take the grid of this volume.</description>
      <label>Reference volume</label>
      <channel>input</channel>
    </image>
    <double-vector>
      <name>spacing</name>
      <longflag>spacing</longflag>
      <description>The spacing in mm along I, J and K, over the input's extent. 0 keeps the input's.</description>
      <label>Spacing</label>
      <default>0,0,0</default>
    </double-vector>
    <boolean>
      <name>fit</name>
      <longflag>fit</longflag>
      <description>Take the smallest grid that holds the whole volume after a linear transform.</description>
      <label>Fit to the moved volume</label>
      <default>false</default>
    </boolean>
  </parameters>
  <parameters>
    <label>Transform</label>
    <description>How to move the volume.</description>
    <transform fileExtensions=".h5">
      <name>transform</name>
      <longflag>transform</longflag>
      <description>Linear or not. The result lies where Slicer shows the input under this transform.</description>
      <label>Transform</label>
      <channel>input</channel>
    </transform>
    <boolean>
      <name>inverse</name>
      <longflag>inverse</longflag>
      <description>Apply the inverse of the transform.</description>
      <label>Invert</label>
      <default>false</default>
    </boolean>
  </parameters>
  <parameters>
    <label>Interpolation</label>
    <description>How to compute values between the samples.</description>
    <string-enumeration>
      <name>kernel</name>
      <longflag>kernel</longflag>
      <description>omoms3 suits most volumes. auto, and the slower auto6, choose the kernel that keeps the most detail of this volume.</description>
      <label>Kernel</label>
      <default>omoms3</default>
      <element>omoms3</element>
      <element>auto</element>
      <element>auto6</element>
      <element>omoms5</element>
      <element>wideband4</element>
      <element>wideband6</element>
      <element>bspline3</element>
      <element>bspline5</element>
      <element>keys</element>
      <element>lanczos3</element>
      <element>linear</element>
      <element>nearest</element>
    </string-enumeration>
    <boolean>
      <name>bounded</name>
      <longflag>bounded</longflag>
      <description>No overshoot: keep each result within the range of the voxels around it, as linear does. Counts and doses stay positive, and a zero background stays zero.</description>
      <label>Bounded</label>
      <default>false</default>
    </boolean>
    <boolean>
      <name>modulate</name>
      <longflag>modulate</longflag>
      <description>Multiply by the Jacobian determinant of the transform, so that the total of a density, such as activity, survives.</description>
      <label>Keep the total</label>
      <default>false</default>
    </boolean>
    <string-enumeration>
      <name>antialias</name>
      <longflag>antialias</longflag>
      <description>Smooth the axes that shrink. auto does so unless there is a transform, a label map or the nearest kernel.</description>
      <label>Anti-aliasing</label>
      <default>auto</default>
      <element>auto</element>
      <element>on</element>
      <element>off</element>
    </string-enumeration>
    <string-enumeration>
      <name>outputType</name>
      <longflag>outputType</longflag>
      <description>Integers are rounded and saturated.</description>
      <label>Output type</label>
      <default>input</default>
      <element>input</element>
      <element>uint8</element>
      <element>int8</element>
      <element>uint16</element>
      <element>int16</element>
      <element>uint32</element>
      <element>int32</element>
      <element>uint64</element>
      <element>int64</element>
      <element>float32</element>
      <element>float64</element>
    </string-enumeration>
    <boolean>
      <name>clamp</name>
      <longflag>clamp</longflag>
      <description>Keep the results within the range of the input's values.</description>
      <label>Clamp</label>
      <default>false</default>
    </boolean>
    <double>
      <name>fillValue</name>
      <longflag>fillValue</longflag>
      <description>The value outside the input.</description>
      <label>Fill value</label>
      <default>0</default>
    </double>
  </parameters>
  <parameters advanced="true">
    <label>Other kernels</label>
    <description>Either of these takes the place of the kernel above.</description>
    <string>
      <name>kernelName</name>
      <longflag>kernelName</longflag>
      <description>Any name that 'ginterp kernel' lists, such as somoms4; or three, for I, J and K, with commas between them.</description>
      <label>Kernel name</label>
    </string>
    <file fileExtensions=".json">
      <name>kernelFile</name>
      <longflag>kernelFile</longflag>
      <description>A file from 'ginterp design'.</description>
      <label>Kernel file</label>
      <channel>input</channel>
    </file>
  </parameters>
</executable>
